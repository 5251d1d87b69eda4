#include "steklov/meshing/plane/delaunay_refinement.h"

#include <steklov/error.h>

#include <algorithm>
#include <map>
#include <set>

#include "steklov/meshing/plane/cusps.h"
#include "steklov/meshing/plane/separation.h"

namespace steklov {
namespace {

constexpr double degree = M_PI / 180;
/// The algorithm ends for any bound up to 20.7°.
constexpr double smallest_angle = 18 * degree;
/// Convergence in the degree slows down as a corner of a cell becomes flat.
constexpr double largest_angle = 120 * degree;

/// A corner of the drawing that is too sharp for the triangles in it to be improved.
struct SharpCorner {
  unsigned point;
  double angle;
};

std::vector<SharpCorner> find_sharp_corners(const Drawing& drawing) {
  std::vector<std::vector<Complex>> directions(drawing.points.size());
  for (const Drawing::Line& line : drawing.lines) {
    directions[line.from].push_back(line.arc.direction_from(false));
    directions[line.to].push_back(line.arc.direction_from(true));
  }
  std::vector<SharpCorner> corners;
  for (unsigned point = 0; point < directions.size(); ++point) {
    for (std::size_t i = 0; i < directions[point].size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (const double angle = std::abs(std::arg(directions[point][i] / directions[point][j]));
            angle < 50 * degree) {
          corners.push_back({point, angle});
        }
      }
    }
  }
  return corners;
}

struct Circle {
  Complex center;
  double radius;
};

Circle circle_through(Complex a, Complex b, Complex c) {
  const Complex ratio = (c - a) / (b - a);
  const Complex offset = (b - a) * (ratio - std::norm(ratio)) / Complex(0, 2 * ratio.imag());
  return {a + offset, std::abs(offset)};
}

/// What one triangulation calls for. Points are added in rounds, since the triangulation is made anew each
/// time.
class Round {
 public:
  Round(const Drawing& drawing, const Delaunay& delaunay, const std::vector<SharpCorner>& corners)
      : drawing_(drawing), delaunay_(delaunay), corners_(corners), is_on_line_(drawing.points.size()) {
    for (std::size_t i = 0; i < drawing.lines.size(); ++i) {
      const Drawing::Line& line = drawing.lines[i];
      is_on_line_[line.from] = is_on_line_[line.to] = true;
      if (!delaunay.left_of(line.from, line.to)) {
        to_split_.insert(i);
      }
    }
  }

  bool is_empty() const { return to_split_.empty() && circles_.empty(); }

  /// Without `for_quality`, it only keeps curved sides from tangling the triangle.
  void examine(const Delaunay::Triangle& triangle, double longest_side, bool for_quality) {
    std::array<Complex, 3> at{};
    std::transform(triangle.begin(), triangle.end(), at.begin(),
                   [&](unsigned i) { return drawing_.points[i]; });
    std::array<double, 3> angles{};
    for (unsigned i = 0; i < 3; ++i) {
      angles[i] = std::arg((at[(i + 2) % 3] - at[i]) / (at[(i + 1) % 3] - at[i]));
    }
    const auto opposite_line = [&](unsigned i) {
      return delaunay_.line_along(triangle[(i + 1) % 3], triangle[(i + 2) % 3]);
    };
    const auto side = [&](unsigned i) { return std::abs(at[(i + 1) % 3] - at[(i + 2) % 3]); };
    const unsigned narrow = std::min_element(angles.begin(), angles.end()) - angles.begin();
    const unsigned wide = std::max_element(angles.begin(), angles.end()) - angles.begin();
    const bool is_bad = angles[wide] > largest_angle || side(wide) > longest_side ||
                        (angles[narrow] < smallest_angle &&
                         !spans_sharp_corner(triangle[(narrow + 1) % 3], triangle[(narrow + 2) % 3]));
    if (for_quality && angles[wide] > largest_angle && opposite_line(wide)) {
      to_split_.insert(*opposite_line(wide));
    } else if (for_quality && is_bad) {
      circles_.push_back(circle_through(at[0], at[1], at[2]));
    } else {
      for (unsigned i = 0; i < 3; ++i) {
        examine_curvature(triangle[i], triangle[(i + 1) % 3], triangle[(i + 2) % 3], angles[i],
                          circle_through(at[0], at[1], at[2]));
      }
    }
  }

  void carry_out(Drawing& drawing) {
    std::sort(circles_.begin(), circles_.end(),
              [](const Circle& a, const Circle& b) { return a.radius > b.radius; });
    std::multimap<double, double> added;  // the y of each new point, under its x
    for (const std::size_t line : to_split_) {
      added.emplace(middle_of(line).real(), middle_of(line).imag());
    }
    std::vector<Complex> centers;
    for (const Circle& circle : circles_) {
      const auto is_inside = [&](const auto& point) {
        return std::norm(Complex(point.first, point.second) - circle.center) < circle.radius * circle.radius;
      };
      if (std::any_of(added.lower_bound(circle.center.real() - circle.radius),
                      added.upper_bound(circle.center.real() + circle.radius), is_inside)) {
        continue;  // the triangle will be gone
      }
      const std::optional<std::size_t> line = line_encroached_by(circle.center);
      if (line) {
        to_split_.insert(*line);
      } else {
        centers.push_back(circle.center);
      }
      const Complex point = line ? middle_of(*line) : circle.center;
      added.emplace(point.real(), point.imag());
    }
    for (const std::size_t line : to_split_) {
      drawing.split(line, split_fraction(drawing.lines[line]));
    }
    drawing.points.insert(drawing.points.end(), centers.begin(), centers.end());
  }

 private:
  Complex middle_of(std::size_t line) const {
    return (drawing_.lines[line].arc.start() + drawing_.lines[line].arc.end()) / 2.0;
  }

  /// Curved sides may take half of the angle at `tip`, or half of what it lacks to be flat.
  void examine_curvature(unsigned tip, unsigned next, unsigned previous, double angle, const Circle& circle) {
    double change = 0;
    double most = 0;
    std::size_t most_curved = 0;
    int lines = 0;
    for (const unsigned other : {next, previous}) {
      if (const auto index = delaunay_.line_along(tip, other)) {
        const Drawing::Line& line = drawing_.lines[*index];
        const double bend = std::arg(line.arc.direction_from(line.to == tip) /
                                     (drawing_.points[other] - drawing_.points[tip]));
        change += other == next ? -bend : bend;
        if (std::abs(bend) >= most) {
          most_curved = *index;
        }
        most = std::max(most, std::abs(bend));
        ++lines;
      }
    }
    if (lines == 2 && angle + change > 0.85 * M_PI && angle > M_PI / 2) {
      circles_.push_back(circle);  // both sides of a smooth place: halving them would not part them
    } else if (most > 1e-6 && (change < -angle / 2 || change > (M_PI - angle) / 2)) {
      to_split_.insert(most_curved);
    }
  }

  bool spans_sharp_corner(unsigned a, unsigned b) const {
    return is_on_line_[a] && is_on_line_[b] &&
           std::any_of(corners_.begin(), corners_.end(), [&](const SharpCorner& corner) {
             const Complex tip = drawing_.points[corner.point];
             const Complex ratio = std::log((drawing_.points[a] - tip) / (drawing_.points[b] - tip));
             return corner.point != a && corner.point != b && std::abs(ratio.real()) < 0.1 &&
                    std::abs(std::log(std::abs(ratio.imag()) / corner.angle)) < 0.7;
           });
  }

  std::optional<std::size_t> line_encroached_by(Complex point) const {
    std::optional<std::size_t> longest;
    for (std::size_t i = 0; i < drawing_.lines.size(); ++i) {
      const Arc& arc = drawing_.lines[i].arc;
      if (((arc.start() - point) * std::conj(arc.end() - point)).real() < 0 &&
          (!longest || arc.length() > drawing_.lines[*longest].arc.length())) {
        longest = i;
      }
    }
    return longest;
  }

  /// Both sides of a sharp corner are cut at the same distances, or they would encroach on each other for
  /// ever.
  double split_fraction(const Drawing::Line& line) const {
    const auto is_sharp = [&](unsigned point) {
      return std::any_of(corners_.begin(), corners_.end(),
                         [&](const SharpCorner& corner) { return corner.point == point; });
    };
    const double fraction = std::exp2(std::round(std::log2(line.arc.length() / 2))) / line.arc.length();
    return is_sharp(line.from) ? fraction : is_sharp(line.to) ? 1 - fraction : 0.5;
  }

  const Drawing& drawing_;
  const Delaunay& delaunay_;
  const std::vector<SharpCorner>& corners_;
  std::vector<bool> is_on_line_;
  std::set<std::size_t> to_split_;
  std::vector<Circle> circles_;
};

}  // namespace

Delaunay refine_until_well_shaped(Drawing& drawing, double longest_side) {
  // The banks of a slit get their own nodes only at a point inside it.
  for (std::size_t i = 0, count = drawing.lines.size(); i < count; ++i) {
    if (drawing.lines[i].role == Drawing::Role::slit) {
      drawing.split(i, 0.5);
    }
  }
  separate(drawing);
  const std::vector<SharpCorner> corners = find_sharp_corners(drawing);
  const double size = drawing.extent().first;
  // A very thin strip would take more points than it is worth, and keeps its slivers.
  const double worthwhile =
      2000 + 6 * static_cast<double>(drawing.points.size()) + 4 * std::pow(size / longest_side, 2);
  Cusps cusps(drawing);
  for (;;) {
    cusps.align(drawing);
    Delaunay delaunay(drawing);
    Round round(drawing, delaunay, corners);
    if (round.is_empty()) {
      const std::vector<std::optional<unsigned>> materials = delaunay.materials(drawing);
      for (std::size_t i = 0; i < materials.size(); ++i) {
        const Delaunay::Triangle& triangle = delaunay.triangles()[i];
        const bool is_in_cusp = cusps.hold(triangle);
        const auto is_tip = [&](unsigned point) { return cusps.is_tip(point); };
        if (materials[i] && !(is_in_cusp && std::any_of(triangle.begin(), triangle.end(), is_tip))) {
          round.examine(triangle, longest_side,
                        !is_in_cusp && static_cast<double>(drawing.points.size()) < worthwhile);
        }
      }
    }
    if (round.is_empty()) {
      return delaunay;
    }
    round.carry_out(drawing);
    const Drawing::Line& shortest =
        *std::min_element(drawing.lines.begin(), drawing.lines.end(),
                          [](const auto& a, const auto& b) { return a.arc.length() < b.arc.length(); });
    if (shortest.arc.length() < 2e-8 * size || static_cast<double>(drawing.points.size()) > 20 * worthwhile) {
      throw InputError(drawing.names[shortest.name] + " cannot be meshed near " +
                       describe(shortest.arc.start()) + ", where it comes too close to another line");
    }
  }
}

}  // namespace steklov
