#pragma once

#include <rim/pencil.h>

#include "steklov/condensation/frontal/skeleton.h"

namespace steklov {

/// `is_definite` tells whether Re(phase·A) − shift·B is positive definite.
std::optional<rim::Wedge> find_wedge(const rim::Pencil& pencil, double unit,
                                     const std::function<bool(Complex phase, double shift)>& is_definite);

/// The pencil on a skeleton, with A − σB factorized along the cell tree. The boundary's unknowns are
/// eliminated early and never ride up the tree, which in three dimensions saves most of the Schur extractor's
/// work. But each shift repeats the merges above the pieces.
class TreePencil : public rim::Pencil {
 public:
  /// `unit` is the size of the eigenvalues.
  TreePencil(Skeleton skeleton, double unit, Progress progress);

  Index size() const override { return boundary_matrix().rows(); }
  Matrix multiply_a(const Matrix& columns) const override;
  Matrix multiply_b(const Matrix& columns) const override { return boundary_matrix() * columns; }
  std::unique_ptr<rim::Factorization> factorize(Complex shift) const override;
  rim::Traits traits() const override { return {true, is_real_, false, Batch::RowsAtCompileTime}; }
  /// It exists if k is below the first Dirichlet resonance of Re n. It is worked out once.
  std::optional<rim::Wedge> wedge() const override;

  const RealSparseMatrix& boundary_matrix() const { return skeleton_.boundary_matrix(); }
  /// From vectors of the pencil to values of all unknowns.
  Matrix extend(const Matrix& columns) const { return skeleton_.extended(columns); }

 private:
  Skeleton skeleton_;
  double unit_;
  Progress progress_;
  bool is_real_;
  mutable std::optional<std::optional<rim::Wedge>> wedge_;
};

}  // namespace steklov
