#include "steklov/study/tanks/rising_level.h"

#include <Eigen/Geometry>

#include "steklov/discretization/integration.h"
#include "steklov/mesh/reserved_parts.h"

namespace steklov {
namespace {

void add_free_surface(const CellTable& table, const Matrix& functions, RealMatrix& a, RealMatrix& b) {
  std::map<const Element::Face*, Tabulation> tabulated;
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    const Tabulation& shapes =
        tabulated.try_emplace(&face, table.element(cell).basis, face.rule.points).first->second;
    const RealMatrix local = table.gather(cell, functions).real();
    const PointMap map(table, cell, face.geometry);
    Index q = 0;
    for (const Sample& sample : face_samples(table, cell, face)) {
      RealMatrix gradients(3, local.cols());
      for (int d = 0; d < 3; ++d) {
        gradients.row(d) = shapes.derivatives[d].row(q) * local;
      }
      gradients = map.at<3>(q).jacobian.inverse().transpose() * gradients;
      const RealMatrix half = gradients.row(2).transpose() * (shapes.values.row(q++) * local);
      a += sample.weight * gradients.transpose() * gradients;
      b += sample.weight * (half + half.transpose());
    }
  });
}

/// Adds the edge from one corner of a wall's face to the next, if it lies at the level.
void add_rim(const CellTable& table, std::size_t cell, const Element::Face& wall, double level,
             const std::array<Point, 2>& ends, const Matrix& functions, RealMatrix& b) {
  const Element& element = table.element(cell);
  const std::vector<Point> places =
      map_points(table, cell, element.geometry_basis.evaluate({ends[0], ends[1]}));
  const double rounding = 1e-6 * std::hypot(places[0][0] - places[1][0], places[0][1] - places[1][1]);
  if (std::max(std::abs(places[0][2] - level), std::abs(places[1][2] - level)) >= rounding) {
    return;
  }
  const Eigen::Vector3d start(ends[0].data());
  const Eigen::Vector3d way = Eigen::Vector3d(ends[1].data()) - start;
  Rule rule = gauss_rule(1, false, element.basis.degree + 2);
  for (Point& point : rule.points) {
    Eigen::Vector3d::Map(point.data()) = start + double{point[0]} * way;
  }
  const Tabulation geometry(element.geometry_basis, rule.points);
  const PointMap map(table, cell, geometry);
  const RealMatrix u = element.basis.evaluate(rule.points) * table.gather(cell, functions).real();
  for (Index q = 0; q < u.rows(); ++q) {
    const Eigen::Matrix3d jacobian = map.at<3>(q).jacobian;
    const Eigen::Vector3d normal =
        jacobian.inverse().transpose() * Eigen::Vector3d(wall.reference.normal.data());
    const double lean = -normal[2] / normal.head<2>().norm();
    b += rule.weights[q] * (jacobian * way).norm() * lean * u.row(q).transpose() * u.row(q);
  }
}

}  // namespace

FormRates rates_by_level(const CellTable& table, double level, const Matrix& functions) {
  RealMatrix a = RealMatrix::Zero(functions.cols(), functions.cols());
  RealMatrix b = a;
  add_free_surface(table, functions, a, b);
  for (const CellTable::BoundaryFace& side : table.boundary_faces) {
    if (side.id != wall_part) {
      continue;
    }
    const Element& element = table.element(side.cell);
    const Element::Face& wall = element.faces[side.face];
    const std::vector<Point> corners =
        wall.reference.embed(element.basis.is_simplex ? std::vector<Point>{{0, 0}, {1, 0}, {0, 1}}
                                                      : std::vector<Point>{{0, 0}, {1, 0}, {1, 1}, {0, 1}});
    for (std::size_t i = 0; i < corners.size(); ++i) {
      add_rim(table, side.cell, wall, level, {corners[i], corners[(i + 1) % corners.size()]}, functions, b);
    }
  }
  return {a.cast<Complex>(), b.cast<Complex>()};
}

}  // namespace steklov
