#pragma once

#include "rim/algebra/partial_schur.h"
#include "rim/pencils/shift_invert.h"
#include "rim/support/linear_algebra.h"

namespace rim {

/// T in the coordinates of a Krylov basis V:  T V = Q·coupling + V·H + V₊·overflow,  with H in Schur form.
/// The random start block is Q·deflated_start + V·start.
struct ReducedModel {
  Complex shift;
  /// An estimate of ‖T‖.
  double norm;
  SchurForm schur;
  Matrix coupling;
  Matrix overflow;
  Matrix start;
  Matrix deflated_start;
  /// So many columns of the start block must be resolved. One is enough if Q was found without it.
  Index witnesses = 1;

  /// The model after its leading Schur vectors have joined Q. A left eigenvector that is orthogonal to those
  /// still sees a normal variable in the start block, if its eigenvalue has fewer copies in them than that
  /// has columns.
  ReducedModel deflated(Index count) const;
  Index size() const { return schur.triangle.rows(); }
  /// The approximation to an eigenvalue λ at this place of the Schur form; infinite for θ = 0.
  Complex ritz_value(Index i) const;
};

/// Block Arnoldi on T with the found eigenvectors projected out, from a fresh random block.
class KrylovBasis {
 public:
  KrylovBasis(const ShiftInvert& op, const PartialSchur& found, Index block_size);

  /// Extends the basis to at least this size, unless it becomes invariant first.
  void grow(Index size);
  Index size() const { return size_; }
  bool is_invariant() const { return size_ == columns_; }

  ReducedModel reduce() const;
  /// V·coordinates
  Matrix expand(const ConstView& coordinates) const;

 private:
  void reserve(Index columns);
  /// Takes from `block` its parts along Q and along columns first, first + 1, … of V, and records them.
  void project(View block, Index first, bool with_found, View along_found, View along_basis) const;
  /// Appends what is new in `block`, and records it in full as Q·along_found + V·along_basis.
  void absorb(Matrix block, View along_found, View along_basis);

  const ShiftInvert& op_;
  const PartialSchur& found_;
  Index block_size_;
  Matrix basis_;
  Matrix hessenberg_;
  Matrix coupling_;
  Matrix start_;
  Matrix deflated_start_;
  /// T has been applied to the first size_ of the columns_ columns.
  Index size_ = 0;
  Index columns_ = 0;
};

}  // namespace rim
