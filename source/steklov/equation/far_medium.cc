#include "steklov/equation/far_medium.h"

#include "steklov/base/text.h"
#include "steklov/discretization/cell_shapes.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/mesh/reserved_parts.h"

namespace steklov {
namespace {

/// Evenly spread over a sphere, a circle or its right half.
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
  const double reach = far.radius / far_over_reach;
  constexpr double farthest = 100;
  constexpr double widest = 30;
  std::optional<Site> limit;
  for (int ring = static_cast<int>(100 * std::log(farthest)); ring > 0; --ring) {
    const double factor = std::exp(ring / 100.0);
    const std::vector<Point> points = points_on(mesh, far.centre, factor * reach);
    announce_points(problem, material, static_cast<Index>(points.size()), [&](Index q) { return points[q]; });
    for (const Point& point : points) {
      const Site site = site_at(problem, point, material, dimension);
      limit = limit.value_or(site);
      const double a = limit->coefficient[0][0];
      const Eigen::Matrix3d change =
          Eigen::Matrix3d(site.coefficient[0].data()) - a * Eigen::Matrix3d::Identity();
      constexpr double rounding = 1e-14;
      const bool has_other_a = change.topLeftCorner(dimension, dimension).norm() > rounding * a;
      if (!has_other_a &&
          std::abs(site.k2n - limit->k2n) <= rounding * (std::abs(limit->k2n) + a / (reach * reach))) {
        continue;
      }
      if (factor > widest) {
        throw ParameterError(has_other_a ? medium.coefficient_key(material) : medium.index_key(material),
                             text("far from the obstacle the medium must be constant and isotropic, and at ",
                                  describe(point, dimension), " it is not"));
      }
      constexpr double step = 1.25;  // so that the circle stays where it is if a constant changes a little
      return std::pow(step, std::ceil(std::log(1.01 * factor) / std::log(step)));
    }
  }
  return 1;
}

}  // namespace steklov
