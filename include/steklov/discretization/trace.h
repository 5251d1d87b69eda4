#pragma once

#include <steklov/discretization/space.h>

namespace steklov {

/// Functions at Gauss points of the Steklov boundary. In two dimensions the points follow each connected
/// component, with the domain on their left.
struct Trace {
  std::vector<Point> points;
  /// The outward unit normals.
  std::vector<Point> normals;
  /// ∫ f ds ≈ Σ weights[i]·f(points[i])
  std::vector<double> weights;
  /// A row for each point, a column for each component of each function.
  Matrix values;
};

/// `dof_values` has a row for each DoF.
Trace sample_trace(const Space& space, const Matrix& dof_values);

}  // namespace steklov
