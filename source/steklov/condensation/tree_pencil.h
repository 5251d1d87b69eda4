#pragma once

#include <rim/pencil.h>
#include <steklov/condensation/cell_tree.h>

#include "steklov/condensation/stored_cells.h"

namespace steklov {

/// The full pencil, with A − σB factorized along the cell tree. The boundary's unknowns are eliminated like
/// all others and never ride up the tree, which in three dimensions saves most of the Schur extractor's
/// work. But each shift repeats that work.
class TreePencil : public rim::Pencil {
 public:
  /// `cells` must outlive the pencil.
  TreePencil(const CellMatrices& cells, CellTree tree, Progress progress);

  Index size() const override { return b_.rows(); }
  Matrix multiply_a(const Matrix& columns) const override { return cells_.multiply(columns); }
  Matrix multiply_b(const Matrix& columns) const override { return b_ * columns; }
  std::unique_ptr<rim::Factorization> factorize(Complex shift) const override;
  rim::Traits traits() const override { return {true, is_real_, false, 4}; }

  const RealSparseMatrix& boundary_matrix() const { return b_; }

 private:
  StoredCells cells_;
  CellTree tree_;
  Progress progress_;
  RealSparseMatrix b_;
  /// Each entry of B, in one of the cells that have both its unknowns.
  std::vector<std::vector<Eigen::Triplet<double>>> b_by_cell_;
  bool is_real_;
};

}  // namespace steklov
