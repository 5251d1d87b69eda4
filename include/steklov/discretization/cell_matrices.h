#pragma once

#include <steklov/matrix_types.h>

namespace steklov {

/// A pencil (A, B) whose A is a sum of complex symmetric cell matrices, and whose B lives on the boundary.
/// This is all that the condensation knows of an equation.
class CellMatrices {
 public:
  virtual ~CellMatrices() = default;

  virtual std::size_t n_cells() const = 0;
  virtual std::size_t n_unknowns() const = 0;
  /// The cell's unknowns after constraints, each once.
  virtual IndexView unknowns(std::size_t cell) const = 0;
  /// Fills the cell's whole matrix, in the order of `unknowns`. Several threads call it at once.
  virtual void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const = 0;
  /// B: symmetric, and negative definite on the unknowns that it has entries for.
  virtual RealSparseMatrix boundary_matrix() const = 0;
};

}  // namespace steklov
