#pragma once

#include <Eigen/Geometry>

#include "steklov/discretization/cell_shapes.h"

// The least α > 0 for which r^α g(θ) solves the principal part of the equation around a corner. g and its
// flux are continuous, and at that scale the Steklov condition acts as Neumann's.
namespace steklov {

struct Corner {
  /// The space between two unit vectors across the axis, less than a half turn apart.
  struct Wedge {
    Eigen::Vector3d from;
    Eigen::Vector3d to;
    /// The wedge's moduli, as `principal_part` gives them.
    const Matrix* moduli;
  };

  /// Each begins where the one before ends.
  std::vector<Wedge> wedges;
  Eigen::Vector3d axis;
  /// Both are `interior` if the wedges close up.
  FaceKind start;
  FaceKind end;
};

/// The real part of α, or `largest` if that is less.
double corner_exponent(const Corner& corner, unsigned dimension, double largest);

inline double angle_between(const Eigen::Vector3d& u, const Eigen::Vector3d& v) {
  return std::atan2(u.cross(v).norm(), u.dot(v));
}

/// The unit vector along the part of `vector` that is perpendicular to the axis.
inline Eigen::Vector3d across(const Eigen::Vector3d& axis, const Eigen::Vector3d& vector) {
  return (vector - axis * axis.dot(vector) / axis.squaredNorm()).normalized();
}

}  // namespace steklov
