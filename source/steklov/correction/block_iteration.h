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
  /// Only the listed Ritz pairs get a search direction, and as many others as cost nothing more.
  bool step(std::vector<Index> active);

  /// The Ritz values, by falling real part.
  const Vector& values() const { return values_; }
  /// The Ritz vectors in the form of `real_columns`, with xᴴMx = 1.
  Block take_vectors();

  /// The pairs that the last step has worked on.
  const std::vector<Index>& active() const { return active_; }
  /// About rᴴH⁻¹r for each Ritz vector before its last step, with its residual r.
  const Eigen::VectorXd& residual_energies() const { return energies_; }
  /// By how much each value's error may exceed that of a self-adjoint problem with the same residuals.
  const Eigen::VectorXd& conditions() const { return conditions_; }
  /// How far rounding in the forms may move a value.
  double rounding_error() const { return rounding_; }

 private:
  /// Calls the body for consecutive ranges of the owned supervariables, and sums what it adds to its matrix.
  RealMatrix sum_over_rows(
      Index rows, Index columns,
      const std::function<void(std::size_t first, std::size_t last, RealMatrix&)>& body) const;
  /// The sums of the products of two blocks' entries, for each vector.
  Eigen::VectorXd products_of(const Block& first, const Block& second, const double* weights) const;
  Index parts() const { return pencil_.is_real() ? 1 : 2; }
  void find_ritz_vectors(const std::vector<Index>& which);
  /// The residuals (A + λM)x of the vectors, each with its own value.
  void find_residuals(const Vector& values);
  /// The forms H, D and M, one above the other, with a row for each column of `right`.
  RealMatrix forms_between(const Block& right, const std::vector<const Block*>& left) const;
  /// The forms on the basis and the search directions.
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
  /// Some Ritz vectors, and then their search directions.
  Block vectors_;
  Block residuals_;
  Vector values_;
  Eigen::VectorXd energies_;
  Eigen::VectorXd conditions_;
  std::vector<Index> active_;
  double rounding_ = 0;
};

}  // namespace steklov
