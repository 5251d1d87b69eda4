#pragma once

#include "steklov/correction/coarse_solver.h"
#include "steklov/correction/condensed_pencil.h"

namespace steklov {

/// A small subspace of a condensed pencil's, with the Galerkin matrices. Every process has the whole of
/// those.
class CoarseSpace {
 public:
  /// The prolongation P has a row for each of the layout's. The pencil has no shift yet, and must outlive the
  /// space. All processes make it and call it together, but for `factorize`.
  CoarseSpace(const CondensedPencil& pencil, SparseRows prolongation, bool may_aggregate);

  const SparseRows& prolongation() const { return prolongation_; }
  /// The matrices PᵀHP without the shift, PᵀMP and PᵀDP. They are gone once it is factorized.
  const SparseRows& definite() const { return definite_; }
  const SparseRows& mass() const { return mass_; }
  SparseRows imaginary() const;

  /// It takes one thread, and the pencil's shift. False if the matrix is not positive definite.
  bool factorize();
  /// x += P (PᵀHP)⁻¹ Pᵀ (loads − Hx)
  void correct(const Block& loads, Block& x) const;

 private:
  /// The argument gives a row of the fine matrix, from its supervariable and its place in that.
  SparseRows galerkin_matrix(
      const std::function<Panel(unsigned supervariable, Index row)>& row_of_matrix) const;

  const CondensedPencil& pencil_;
  bool may_aggregate_;
  SparseRows prolongation_;
  /// Pᵀ, on the rows that this process owns.
  SparseRows restriction_;
  SparseRows definite_;
  SparseRows mass_;
  std::unique_ptr<CoarseSolver> solver_;
  mutable Block residuals_;
};

}  // namespace steklov
