#pragma once

#include <steklov/matrix_types.h>

#include <optional>

namespace steklov {

/// The nearest points on a curve or a surface of Gmsh's model. Gmsh searches all of a spline for each point,
/// which takes 0.4 ms. So a point near an earlier one is projected by the Gauss-Newton method, from that
/// one's parameters.
class Projection {
 public:
  Projection(int dimension, int entity);

  /// Projects each row. A row becomes NaN if the model has no point within `max_distance`, which is how Gmsh
  /// fails.
  RealMatrix operator()(RealMatrix points, double max_distance);

 private:
  struct Foot {
    Eigen::Vector3d place;
    std::vector<double> parameters;
  };

  std::optional<Foot> by_search(const Eigen::Vector3d& point) const;
  std::optional<Foot> by_descent(const Eigen::Vector3d& point, Foot foot, double max_distance) const;

  int dimension_;
  int entity_;
  /// Whether Gmsh projects on this entity by a formula, so that its search is quick.
  bool is_plain_;
  std::vector<double> low_;
  std::vector<double> high_;
  std::vector<Foot> known_;
};

}  // namespace steklov
