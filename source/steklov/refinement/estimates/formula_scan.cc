#include "steklov/refinement/estimates/formula_scan.h"

#include "steklov/discretization/elements/basis.h"

namespace steklov {
namespace {

/// A part of the reference cell, or of a face: there the width is 0 along one direction.
struct Box {
  Point low;
  Point width;
  /// How far the formula may be from its value at the centre.
  double spread;

  /// The coordinates of a grid that has points at these shares of each width.
  std::vector<Eigen::VectorXd> grid(const Eigen::VectorXd& shares, unsigned dimension) const {
    std::vector<Eigen::VectorXd> coordinates;
    for (unsigned d = 0; d < dimension; ++d) {
      coordinates.emplace_back(low[d] + width[d] * shares.array());
    }
    return coordinates;
  }
};

Point point_in(const RealMatrix& points, Index row) {
  Point point{};
  Eigen::RowVectorXd::Map(point.data(), points.cols()) = points.row(row);
  return point;
}

/// The smallest rectangle that holds some values.
class Range {
 public:
  void add(Complex value) {
    lowest_ = {std::min(lowest_.real(), value.real()), std::min(lowest_.imag(), value.imag())};
    highest_ = {std::max(highest_.real(), value.real()), std::max(highest_.imag(), value.imag())};
  }
  double diameter() const { return highest_.real() >= lowest_.real() ? std::abs(highest_ - lowest_) : 0; }

 private:
  static constexpr double huge = std::numeric_limits<double>::max();

  Complex lowest_{huge, huge};
  Complex highest_{-huge, -huge};
};

/// The polynomial that interpolates a formula on a box.
class Interpolant {
 public:
  Interpolant(const Enclosure& formula, const CellMap& map, const Box& box)
      : box_(box), dimension_(map.dimension()) {
    const std::vector<Point> nodes = Basis{1, false, degree}.nodes();
    const Eigen::VectorXd shares =
        Eigen::VectorXd::NullaryExpr(degree + 1, [&](Index i) { return nodes[i][0]; });
    const RealMatrix points = on_grid(map.degree, map.nodes, box.grid(shares, dimension_));
    parts_.resize(points.rows(), 2);
    for (Index i = 0; i < points.rows(); ++i) {
      const Complex value = formula(point_in(points, i), {}).center;
      parts_.row(i) << value.real(), value.imag();
    }
    if (!parts_.allFinite()) {
      parts_.setZero();
    }
  }

  Complex at_center_of(const Box& part) const {
    std::vector<Eigen::VectorXd> place = part.grid(Eigen::VectorXd::Constant(1, 0.5), dimension_);
    for (unsigned d = 0; d < dimension_; ++d) {
      place[d][0] = box_.width[d] > 0 ? (place[d][0] - box_.low[d]) / box_.width[d] : 0;
    }
    const RealMatrix value = on_grid(degree, parts_, place);
    return {value(0, 0), value(0, 1)};
  }

 private:
  /// What a polynomial of this degree follows, the quadrature of any solve sees.
  static constexpr unsigned degree = 7;

  Box box_;
  unsigned dimension_;
  /// The real and imaginary parts at the nodes.
  RealMatrix parts_;
};

Disc enclose_points(const Enclosure& formula, const RealMatrix& points, const Point& center, double margin) {
  Point half_widths{};
  for (Index d = 0; d < points.cols(); ++d) {
    half_widths[d] = margin * (points.col(d).array() - center[d]).abs().maxCoeff();
  }
  Disc disc = formula(center, half_widths);
  constexpr double rounding = 1e-15;  // the far tail of a peak is steep, but changes no digit of the sum
  disc.is_steep = disc.is_steep && !(disc.radius <= rounding * std::abs(disc.center));
  return disc;
}

/// Follows one formula through a cell or a face.
class Scan {
 public:
  /// `face` is negative for the cell.
  Scan(const Enclosure& formula, const CellMap& map, int face) : formula_(formula), map_(map) {
    // A switch along the cell's side does no harm, so the scan keeps off the sides by more than the map's
    // error.
    const double size = (map.nodes.colwise().maxCoeff() - map.nodes.colwise().minCoeff()).norm();
    const double inset = std::clamp(1e-13 * map.nodes.cwiseAbs().maxCoeff() / size, 1e-9, 0.1);
    Box whole{};
    for (int d = 0; d < static_cast<int>(map.dimension()); ++d) {
      const bool is_normal = face >= 0 && face / 2 == d;
      whole.low[d] = is_normal ? face % 2 : inset;
      whole.width[d] = is_normal ? 0 : 1 - 2 * inset;
    }
    interpolant_.emplace(formula, map, whole);
    bisect({whole});
  }

  bool is_jump() const { return is_jump_; }
  const Point& place() const { return place_; }
  /// The range of the values that the scan has met, or of what the interpolant misses of a narrow feature. It
  /// is 0 if the formula is smooth.
  double oscillation() const {
    if (!is_rough_) {
      return 0;
    }
    return is_jump_ ? values_.diameter() : std::min(values_.diameter(), remainders_.diameter());
  }

 private:
  void bisect(std::vector<Box> open) {
    constexpr int smooth_depth = 2;
    constexpr int greatest_depth = 40;
    const std::size_t most_boxes = map_.dimension() == 2 ? 128 : 1024;
    for (int depth = 0; !open.empty(); ++depth) {
      std::vector<Box> doubtful;
      for (Box& box : open) {
        const Disc disc = examine(box);
        if (disc.is_steep && depth >= smooth_depth) {
          mark(center_of(box), false);
        }
        box.spread = disc.radius;
        if (disc.is_steep || disc.may_switch || depth == 0) {
          doubtful.push_back(box);
        }
      }
      if (!is_rough_ && doubtful.size() > most_boxes) {  // a switch along a side fills many, and is let go
        doubtful.erase(std::remove_if(doubtful.begin(), doubtful.end(), is_near_a_side), doubtful.end());
      }
      if (!is_rough_ && !doubtful.empty() && (doubtful.size() > 4 * most_boxes || depth == greatest_depth)) {
        mark(center_of(doubtful.front()), true);
      }
      if (is_rough_ && depth >= smooth_depth) {
        // It remains to see how far the values go.
        std::stable_sort(doubtful.begin(), doubtful.end(),
                         [](const Box& a, const Box& b) { return a.spread > b.spread; });
        const auto harmless = std::find_if(doubtful.begin(), doubtful.end(),
                                           [&](const Box& box) { return box.spread <= 2 * oscillation(); });
        doubtful.resize(std::min<std::size_t>(harmless - doubtful.begin(), most_boxes / 2));
      }
      open = depth < greatest_depth ? halves_of(doubtful) : std::vector<Box>();
    }
  }

  /// Circular arithmetic overstates a box by a few times its width.
  static bool is_near_a_side(const Box& box) {
    constexpr double widths = 4;
    for (std::size_t d = 0; d < box.low.size(); ++d) {
      if (box.width[d] > 0 && std::min(box.low[d], 1 - box.low[d] - box.width[d]) < widths * box.width[d]) {
        return true;
      }
    }
    return false;
  }

  static std::vector<Box> halves_of(std::vector<Box> boxes) {
    for (std::size_t d = 0; d < std::tuple_size_v<Point>; ++d) {
      for (std::size_t i = 0, count = boxes.size(); i < count && boxes[i].width[d] > 0; ++i) {
        boxes[i].width[d] /= 2;
        boxes.push_back(boxes[i]);
        boxes.back().low[d] += boxes[i].width[d];
      }
    }
    return boxes;
  }

  Point center_of(const Box& box) const {
    return map_(
        {box.low[0] + box.width[0] / 2, box.low[1] + box.width[1] / 2, box.low[2] + box.width[2] / 2});
  }

  Disc examine(const Box& box) {
    const RealMatrix grid =
        on_grid(map_.degree, map_.nodes, box.grid(Eigen::Vector3d(0, 0.5, 1), map_.dimension()));
    const Point center = point_in(grid, grid.rows() / 2);
    const Disc disc = enclose_points(formula_, grid, center, map_.degree == 1 ? 1 : 1.1);
    sample(center);
    if (std::isfinite(std::norm(disc.center))) {
      remainders_.add(disc.center - interpolant_->at_center_of(box));
    }
    constexpr std::array<Index, 8> corners{0, 2, 6, 8, 18, 20, 24, 26};
    for (unsigned i = 0; i < 1U << map_.dimension() && disc.may_switch; ++i) {
      sample(point_in(grid, corners[i]));
    }
    return disc;
  }

  void sample(const Point& point) {
    const Disc disc = formula_(point, {});
    if (!std::isfinite(std::norm(disc.center))) {
      return;
    }
    values_.add(disc.center);
    if (!first_) {
      first_ = {point, disc.branch};
    } else if (disc.branch != first_->second && !is_jump_) {
      mark(switch_between(first_->first, point), true);
    }
  }

  Point switch_between(Point near, Point far) const {
    for (int step = 0; step < 20; ++step) {
      const Point middle{(near[0] + far[0]) / 2, (near[1] + far[1]) / 2, (near[2] + far[2]) / 2};
      (formula_(middle, {}).branch == first_->second ? near : far) = middle;
    }
    return far;
  }

  void mark(const Point& place, bool is_jump) {
    if (!is_jump_) {
      place_ = place;
    }
    is_rough_ = true;
    is_jump_ = is_jump_ || is_jump;
  }

  const Enclosure& formula_;
  const CellMap& map_;
  /// The first sample's place and branch.
  std::optional<std::pair<Point, std::size_t>> first_;
  std::optional<Interpolant> interpolant_;
  Range values_;
  Range remainders_;
  bool is_rough_ = false;
  bool is_jump_ = false;
  Point place_{};
};

}  // namespace

bool is_surely_smooth(const Enclosure& formula, const CellMap& rough_map) {
  const Disc disc =
      enclose_points(formula, rough_map.nodes, rough_map({0.5, 0.5, 0.5}), rough_map.degree == 1 ? 1 : 1.2);
  return !disc.is_steep && !disc.may_switch;
}

Feature scan_formula(const Enclosure& formula, const CellMap& map, int face) {
  const Scan scan(formula, map, face);
  return {scan.oscillation(), scan.is_jump(), scan.place()};
}

}  // namespace steklov
