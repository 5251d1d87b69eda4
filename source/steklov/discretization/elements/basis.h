#pragma once

#include <steklov/matrix_types.h>

namespace steklov {

/// A Lagrange element on the unit square, cube or simplex. Tensor-product functions are numbered with x
/// running fastest, and have Gauss-Lobatto nodes. The others are those of `Simplex`, which up to degree 2 are
/// FE_SimplexP's.
struct Basis {
  unsigned dimension = 2;
  bool is_simplex = false;
  unsigned degree = 1;

  Index size() const;
  std::vector<Point> nodes() const;
  /// A row for each point, a column for each function. With `direction`, the derivatives along it.
  RealMatrix evaluate(const std::vector<Point>& points, int direction = -1) const;
};

/// The matrix that takes values at the nodes of a simplex to those at the nodes of the square or cube that is
/// collapsed onto it.
const RealMatrix& simplex_to_cube(unsigned dimension, unsigned degree);

/// The functions of one variable at a point. No degree is as high as the capacity.
using LineValues = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 40>;
LineValues line_values(unsigned degree, double x);

/// Tensor-product polynomials, given by a column of nodal values each, on the grid with these coordinates in
/// each direction. A row for each point, x running fastest.
RealMatrix on_grid(unsigned degree, const RealMatrix& nodal, const std::vector<Eigen::VectorXd>& coordinates);

/// The matrix that takes values at the degree + 1 Gauss points of [0, 1] to the coefficients of the
/// orthonormal Legendre polynomials.
RealMatrix legendre_moments(unsigned degree);

struct Rule {
  std::vector<Point> points;
  std::vector<double> weights;
};

/// Gauss quadrature with `count` points a direction, x running fastest. A simplex gets a rule of the same
/// order.
Rule gauss_rule(unsigned dimension, bool is_simplex, unsigned count);

/// All combinations of the coordinates, x running fastest.
std::vector<Point> tensor_grid(unsigned dimension, const std::vector<double>& coordinates);

/// A face of the reference cell, in deal.II's numbering: origin + s·tangents[0] + t·tangents[1].
struct ReferenceFace {
  ReferenceFace(unsigned dimension, bool is_simplex, unsigned face);
  std::vector<Point> embed(const std::vector<Point>& points) const;

  unsigned number;
  Point origin{};
  std::array<Point, 2> tangents{};
  /// The outward normal, whose length is the area element in s and t.
  Point normal{};
};

}  // namespace steklov
