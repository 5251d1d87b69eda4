#pragma once

#include "steklov/discretization/cell_shapes.h"

// The forms of the weak problem a(u, v) + λ b(u, v) = 0 on one cell, for given functions.
// They are summed from gradients at quadrature points. The cell matrix of a tiny cell has entries of size 1
// whose products with a nearly constant u cancel, which costs the last three or four digits of an eigenvalue.
namespace steklov {

using Pairs = std::vector<std::pair<Index, Index>>;

/// Functions on a cell, a row for each component of each. Offsets from the first node keep the digits of one
/// that is nearly constant.
struct CellFunctions {
  unsigned degree;
  Vector first;
  Matrix offsets;
};

struct CellForms {
  /// The rule has `points` Gauss points in each direction.
  CellForms(const Problem& problem, const CellShape& shape, const CellMap& map, unsigned points,
            const CellFunctions& functions, const Pairs& pairs);

  /// The values of a and b for each pair of functions.
  Vector a;
  Vector b;
  /// For each function that is paired with itself: ∫|∇u|² or more, k²∫|u|², ∫|u|² over the Steklov faces and
  /// over the Robin faces, and the sum of the moduli of a(u, u)'s terms.
  Eigen::VectorXd gradient_squares;
  Eigen::VectorXd value_squares;
  Eigen::VectorXd trace_squares;
  Eigen::VectorXd robin_squares;
  Eigen::VectorXd magnitudes;
  /// The mean factor of (∂u/∂ξ)² in the energy: a row for each component, and a column for each direction ξ
  /// of the reference cell.
  Eigen::Matrix3d stiffness = Eigen::Matrix3d::Zero();
};

}  // namespace steklov
