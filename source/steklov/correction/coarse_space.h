#pragma once

#include <memory>

#include "steklov/correction/condensed_pencil.h"

namespace steklov {

/// The exact solve in a small subspace, by CHOLMOD's factorization of the Galerkin matrix PᵀHP. Every process
/// has the whole of that.
class CoarseSpace {
 public:
  /// P has a row for each of the layout's. All processes make it together.
  CoarseSpace(const CondensedPencil& pencil, SparseRows prolongation);
  ~CoarseSpace();
  CoarseSpace(const CoarseSpace&) = delete;
  CoarseSpace& operator=(const CoarseSpace&) = delete;

  /// It takes one thread, and tells no other process. False if the matrix is not positive definite.
  bool factorize();
  /// x += P (PᵀHP)⁻¹ Pᵀ (loads − Hx)
  void correct(const Block& loads, Block& x) const;

 private:
  class Cholesky;

  RealSparseMatrix galerkin_matrix() const;

  const CondensedPencil& pencil_;
  SparseRows prolongation_;
  /// Pᵀ, on the rows that this process owns.
  SparseRows restriction_;
  /// The lower triangle of PᵀHP, until it is factorized.
  RealSparseMatrix matrix_;
  std::unique_ptr<Cholesky> factor_;
  mutable Block residuals_;
};

}  // namespace steklov
