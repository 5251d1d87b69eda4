#pragma once

#include "steklov/correction/preconditioner.h"
#include "steklov/correction/rayleigh_ritz.h"

namespace steklov {

/// Knyazev's LOBPCG (SIAM J. Sci. Comput. 23, 2001), for the eigenvalues of largest real part. Each step
/// takes the best vectors from the span of the last two sets and the preconditioned residuals. It keeps no
/// products of the matrices with its vectors, since they are cheaper to make than to store. All processes
/// call it together.
class BlockIteration {
 public:
  /// The arguments must outlive it.
  BlockIteration(const CondensedPencil& pencil, const TwoLevelSchwarz& preconditioner)
      : pencil_(pencil), layout_(pencil.layout()), preconditioner_(preconditioner) {}

  /// Starts anew. The block has vectors for the given values, in the form of `real_columns`. Random vectors
  /// take the place of its further columns. This and `step` are false if the pencil has shown itself
  /// indefinite.
  bool start(Block vectors, const Vector& values, std::uint64_t seed);
  bool step();

  /// The Ritz values, by falling real part.
  const Vector& values() const { return values_; }
  /// The Ritz vectors in the form of `real_columns`, with xᴴMx = 1. It leaves the iteration without them.
  Block take_vectors() { return std::move(vectors_); }

  /// About rᴴH⁻¹r for each Ritz vector before the last step, with its residual r.
  const Eigen::VectorXd& residual_energies() const { return energies_; }
  /// By how much each value's error may exceed that of a self-adjoint problem with the same residuals.
  const Eigen::VectorXd& conditions() const { return conditions_; }
  /// How far rounding in the forms may move each value.
  Eigen::VectorXd rounding_errors() const;

 private:
  /// Calls the body for consecutive ranges of the owned supervariables, and sums what it adds to its matrix.
  RealMatrix sum_over_rows(
      Index rows, Index columns,
      const std::function<void(std::size_t first, std::size_t last, RealMatrix&)>& body) const;
  /// The sums of the products of two blocks' entries, for each vector.
  Eigen::VectorXd products_of(const Block& first, const Block& second, const double* weights) const;
  /// loads = factor·(A + λM)x for the first vectors, and their own values.
  void find_residuals(const Vector& values);
  ProjectedForms projected_forms() const;
  bool take_ritz_pairs();

  const CondensedPencil& pencil_;
  const Layout& layout_;
  const TwoLevelSchwarz& preconditioner_;

  /// An H-orthonormal basis of the last two sets of Ritz vectors, the forms on it, and the newer set in it.
  /// Any further columns of the block are 0.
  Block basis_;
  ProjectedForms forms_;
  Matrix in_basis_;
  /// The Ritz vectors between the steps, and the search directions within one.
  Block vectors_;
  Block residuals_;
  Vector values_;
  Eigen::VectorXd energies_;
  Eigen::VectorXd conditions_;
};

}  // namespace steklov
