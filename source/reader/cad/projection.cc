#include "reader/cad/projection.h"

#include <gmsh.h>

#include <Eigen/LU>
#include <set>

namespace steklov {

Projection::Projection(int dimension, int entity) : dimension_(dimension), entity_(entity) {
  static const std::set<std::string> plain{"Line", "Circle", "Plane", "Cylinder", "Cone", "Sphere", "Torus"};
  std::string type;
  gmsh::model::getType(dimension, entity, type);
  is_plain_ = plain.count(type) > 0;
  gmsh::model::getParametrizationBounds(dimension, entity, low_, high_);
}

std::optional<Projection::Foot> Projection::by_search(const Eigen::Vector3d& point) const {
  std::vector<double> place;
  std::vector<double> parameters;
  gmsh::model::getClosestPoint(dimension_, entity_, {point.begin(), point.end()}, place, parameters);
  return place.size() == 3 ? std::optional(Foot{Eigen::Vector3d(place.data()), parameters}) : std::nullopt;
}

std::optional<Projection::Foot> Projection::by_descent(const Eigen::Vector3d& point, Foot foot,
                                                       double max_distance) const {
  constexpr int most_steps = 25;  // each step gains the factor gap × curvature
  std::vector<double> values;
  for (int count = 0; count < most_steps; ++count) {
    gmsh::model::getDerivative(dimension_, entity_, foot.parameters, values);
    const Eigen::Vector3d gap = point - foot.place;
    Eigen::Matrix<double, 3, 2> tangents = Eigen::Matrix<double, 3, 2>::Zero();
    std::copy(values.begin(), values.end(), tangents.data());
    Eigen::Matrix2d metric = tangents.transpose() * tangents;
    metric(1, 1) += 2 - dimension_;
    const Eigen::Vector2d step = metric.inverse() * (tangents.transpose() * gap);
    if (!step.allFinite()) {
      break;
    }
    if ((tangents * step).norm() < 1e-7 * gap.norm() + 1e-11 * max_distance) {
      // A far foot may be the wrong one of several.
      return gap.norm() < max_distance / 4 ? std::optional(foot) : std::nullopt;
    }
    for (int d = 0; d < dimension_; ++d) {
      foot.parameters[d] = std::clamp(foot.parameters[d] + step[d], low_[d], high_[d]);
    }
    gmsh::model::getValue(dimension_, entity_, foot.parameters, values);
    foot.place = Eigen::Vector3d(values.data());
  }
  return std::nullopt;
}

RealMatrix Projection::operator()(RealMatrix points, double max_distance) {
  std::optional<Foot> foot;
  for (auto row : points.rowwise()) {
    const Eigen::Vector3d point = row;
    const auto is_nearer = [&](const Foot& a, const Foot& b) {
      return (a.place - point).squaredNorm() < (b.place - point).squaredNorm();
    };
    const bool is_first = !foot;
    if (is_first && !known_.empty()) {
      foot = *std::min_element(known_.begin(), known_.end(), is_nearer);
    }
    foot = foot && !is_plain_ && (foot->place - point).norm() < 3 * max_distance
               ? by_descent(point, *foot, max_distance)
               : std::nullopt;
    if (!foot) {
      foot = by_search(point);
    }
    constexpr std::size_t most_known = 3000;  // more would take longer to look through than Gmsh's search
    if (foot && is_first && !is_plain_ && known_.size() < most_known) {
      known_.push_back(*foot);
    }
    row = foot && (foot->place - point).norm() < max_distance ? foot->place : Eigen::Vector3d::Constant(NAN);
  }
  return points;
}

}  // namespace steklov
