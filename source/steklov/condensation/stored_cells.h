#pragma once

#include <steklov/discretization/cell_matrices.h>

namespace steklov {

/// Cell matrices that are computed once and kept, for work that reads them again and again.
class StoredCells : public CellMatrices {
 public:
  /// `cells` must outlive it.
  explicit StoredCells(const CellMatrices& cells);

  std::size_t n_cells() const override { return cells_.n_cells(); }
  std::size_t n_unknowns() const override { return cells_.n_unknowns(); }
  IndexView unknowns(std::size_t cell) const override { return cells_.unknowns(cell); }
  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override;
  RealSparseMatrix boundary_matrix() const override { return cells_.boundary_matrix(); }

  bool is_real() const { return (entries_.imag().array() == 0).all(); }
  /// A·columns
  Matrix multiply(Matrix columns) const;

 private:
  const CellMatrices& cells_;
  /// The lower triangles, column by column, and where each starts.
  Matrix entries_;
  std::vector<Index> starts_;
};

}  // namespace steklov
