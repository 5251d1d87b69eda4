#include "steklov/equation/far_medium.h"

#include <queue>

#include "steklov/base/text.h"
#include "steklov/discretization/cell_shapes.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/medium/formula_medium.h"
#include "steklov/mesh/reserved_parts.h"
#include "steklov/mesh/symmetry.h"

namespace steklov {
namespace {

constexpr double rounding_of_medium = 1e-14;

/// Points that are evenly spread over a sphere, a circle or its right half.
std::vector<Point> points_on(const Mesh& mesh, const Point& centre, double radius) {
  const int count = mesh.dimension() == 2 ? 600 : 2000;
  std::vector<Point> points;
  for (int i = 0; i < count; ++i) {
    const double share = (i + 0.5) / count;
    const double height = mesh.dimension() == 2 ? 0 : 2 * share - 1;
    constexpr double golden_angle = 2.399963229728653;
    const double angle = mesh.dimension() == 3 ? golden_angle * i + 1e3 * std::log(radius)
                                               : (mesh.is_revolved() ? 1 : 2) * M_PI * (share - 0.5);
    const Complex across = std::polar(radius * std::sqrt(1 - height * height), angle);
    points.push_back({centre[0] + across.real(), centre[1] + across.imag(), centre[2] + radius * height});
  }
  return points;
}

struct FarFeature {
  /// The distance from the centre of the far sphere.
  double distance;
  Point place;
};

/// The farthest place at which a formula cannot be shown to have its value at infinity, within `floor` and
/// rounding. Boxes are bisected from the outside in, until circular arithmetic bounds the formula on them.
std::optional<FarFeature> farthest_feature(const Enclosure& formula, const Mesh& mesh, const Point& centre,
                                           double body_radius, double floor) {
  struct Box {
    bool operator<(const Box& other) const { return distance < other.distance; }
    double distance;
    Point middle;
    double half_width;
  };
  constexpr double infinity = 1e9;  // in radii; nothing so far away sends back more than rounding
  const unsigned dimension = mesh.dimension();
  const Complex limit = formula({centre[0] + infinity * body_radius, centre[1], centre[2]}, {}).center;
  std::priority_queue<Box> open;
  open.push({2 * infinity * body_radius, centre, infinity * body_radius});
  while (!open.empty() && open.top().distance > body_radius) {
    const Box box = open.top();
    open.pop();
    const double half = box.half_width;
    const Disc disc = formula(box.middle, {half, half, dimension == 3 ? half : 0});
    const bool is_outside = symmetry_of(mesh).weight({box.middle[0] + half, 0, 0}) <= 0;
    if (is_outside ||
        std::abs(disc.center - limit) + disc.radius <= rounding_of_medium * (std::abs(limit) + floor)) {
      continue;
    }
    constexpr double finest = 0.01;  // as a share of the distance; the far sphere moves in far larger steps
    if (half < finest * box.distance) {
      return {{box.distance, box.middle}};
    }
    for (unsigned child = 0; child < 1U << dimension; ++child) {
      Box part{0, box.middle, half / 2};
      for (unsigned d = 0; d < dimension; ++d) {
        part.middle[d] += (child >> d) % 2 == 1 ? half / 2 : -half / 2;
        part.distance = std::hypot(part.distance, std::abs(part.middle[d] - centre[d]) + half / 2);
      }
      open.push(part);
    }
  }
  return std::nullopt;
}

/// The widening of the far sphere for a medium that varies at this place, so many radii away.
double widening_to(double factor, const Point& place, const std::string& key, unsigned dimension) {
  constexpr double widest = 30;
  if (factor > widest) {
    throw ParameterError(key, text("far from the obstacle the medium must be constant and isotropic, and at ",
                                   describe(place, dimension), " it is not, or cannot be shown to be"));
  }
  constexpr double step = 1.25;  // so that the circle stays where it is if a constant changes a little
  return std::pow(step, std::ceil(std::log(1.01 * factor) / std::log(step)));
}

/// Samples would miss a small inclusion, so formulas are bounded.
double widening_for_formulas(const Mesh& mesh, const Problem& problem, unsigned material, const Sphere& far) {
  const auto* medium = dynamic_cast<const FormulaMedium*>(problem.medium.get());
  const double body_radius = far.radius / far_over_body_radius;
  double widening = 1;
  const auto bound = [&](const std::vector<Enclosure>& formulas, double floor, const std::string& key) {
    for (const Enclosure& formula : formulas) {
      // The boxes overstate a feature that ends with the obstacle by a few of their widths.
      constexpr double slack = 1.1;
      if (const auto feature = farthest_feature(formula, mesh, far.centre, slack * body_radius, floor)) {
        widening = std::max(
            widening, widening_to(feature->distance / body_radius, feature->place, key, mesh.dimension()));
      }
    }
  };
  if (medium != nullptr) {
    if (const double k = problem.wavenumber; k > 0) {
      bound(medium->index_enclosures(material, k), std::pow(k * body_radius, -2),
            medium->index_key(material));
    }
    bound(medium->coefficient_enclosures(material),
          std::abs(medium->coefficient({far.radius, 0, 0}, material)[0][0]),
          medium->coefficient_key(material));
  }
  return widening;
}

}  // namespace

double widening_for_medium(const Mesh& mesh, const Problem& problem) {
  prepare_problem(mesh, problem);
  const unsigned dimension = mesh.dimension();
  const std::vector<CellShape> shapes = cell_shapes(mesh, problem.boundary, 1);
  const unsigned material = std::find_if(shapes.begin(), shapes.end(), [](const CellShape& shape) {
                              return std::count(shape.faces.begin(), shape.faces.end(), FaceKind::far) > 0;
                            })->material;
  const Medium& medium = *problem.medium;
  if (!medium.has_coefficient() &&
      (problem.wavenumber == 0 || medium.constant_index(material, problem.wavenumber))) {
    return 1;
  }
  const Sphere far = sphere_through(corners_of_part(mesh, far_part), dimension);
  const double body_radius = far.radius / far_over_body_radius;
  constexpr double farthest = 100;
  const double of_formulas = widening_for_formulas(mesh, problem, material, far);
  std::optional<Site> limit;
  for (int ring = static_cast<int>(100 * std::log(farthest)); ring > 0; --ring) {
    const double factor = std::exp(ring / 100.0);
    const std::vector<Point> points = points_on(mesh, far.centre, factor * body_radius);
    announce_points(problem, material, static_cast<Index>(points.size()), [&](Index q) { return points[q]; });
    for (const Point& point : points) {
      const Site site = site_at(problem, point, material, dimension);
      limit = limit.value_or(site);
      const double a = limit->coefficient[0][0];
      const Eigen::Matrix3d change =
          Eigen::Matrix3d(site.coefficient[0].data()) - a * Eigen::Matrix3d::Identity();
      const bool has_other_a = change.topLeftCorner(dimension, dimension).norm() > rounding_of_medium * a;
      if (!has_other_a && std::abs(site.k2n - limit->k2n) <=
                              rounding_of_medium * (std::abs(limit->k2n) + a / (body_radius * body_radius))) {
        continue;
      }
      const std::string key = has_other_a ? medium.coefficient_key(material) : medium.index_key(material);
      return std::max(of_formulas, widening_to(factor, point, key, dimension));
    }
  }
  return of_formulas;
}

}  // namespace steklov
