#pragma once

#include "steklov/discretization/elements/tensor_product.h"
#include "steklov/equation/forms/cell_forms.h"

namespace steklov {

/// Functions and their derivatives in the reference cell, with a column for each point of a grid.
struct Sampled {
  Sampled(const Grid& grid, const CellFunctions& functions, bool with_derivatives) {
    std::vector<Matrix> tables = grid.evaluate(functions.degree, functions.offsets, with_derivatives);
    values = std::move(tables[0]);
    values.colwise() += functions.first;
    std::move(tables.begin() + 1, tables.end(), derivatives.begin());
  }

  /// `position` and `jacobian` apply where the functions are the coordinates x + iy and z.
  Point position(Index q) const {
    return {values(0, q).real(), values(0, q).imag(), values.rows() > 1 ? values(1, q).real() : 0};
  }
  template <int dim>
  Eigen::Matrix<double, dim, dim> jacobian(Index q) const {
    Eigen::Matrix<double, dim, dim> matrix;
    for (int d = 0; d < dim; ++d) {
      matrix.col(d) =
          Eigen::Matrix<double, dim, 1>::Map(reinterpret_cast<const double*>(derivatives[d].col(q).data()));
    }
    return matrix;
  }

  Matrix values;
  std::array<Matrix, 3> derivatives;
};

/// What `Equation::add_energies` sums over.
struct SampledCell {
  const Problem& problem;
  unsigned dimension;
  unsigned material;
  Eigen::VectorXd weights;
  Sampled geometry;
  Sampled functions;
  const Pairs& pairs;
};

}  // namespace steklov
