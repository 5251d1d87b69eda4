#pragma once

#include "steklov/discretization/cell_shapes.h"

// Functions of a cell at a grid of points, one direction at a time: p^(d+1) operations each, where a full
// table takes p^(2d).
namespace steklov {

/// The functions of one variable at some points of [0, 1], a row for each point.
struct LineTable {
  std::vector<double> weights;
  RealMatrix values;
  RealMatrix derivatives;
};

/// Gauss points in the unit square or cube, or on one of its faces. x runs fastest.
class Grid {
 public:
  static constexpr int interior = -1;

  Grid(unsigned dimension, unsigned points_a_direction, int face = interior)
      : dimension_(dimension), count_(points_a_direction), face_(face) {}

  Eigen::VectorXd weights() const;
  /// Takes nodal values to values at the points, and then to derivatives along each direction. All have a row
  /// for each function.
  std::vector<Matrix> evaluate(unsigned degree, const Matrix& nodal, bool with_derivatives) const;

 private:
  const LineTable& table(unsigned degree, unsigned direction) const;

  unsigned dimension_;
  unsigned count_;
  int face_;
};

/// A row for each function: the squared norms of the last four Legendre components, or of all if there are
/// fewer, of its derivative along a direction. The highest comes last.
RealMatrix legendre_tail(unsigned dimension, unsigned degree, const Matrix& nodal, unsigned direction);

}  // namespace steklov
