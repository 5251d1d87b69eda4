#pragma once

#include "rim/search/accelerated_search.h"

namespace rim {

/// The invariant subspace of some diagonal entries of the triangle Λ, in the coordinates of Q.
struct Subspace {
  /// `members` lists the places of the entries in ascending order.
  Subspace(const Matrix& triangle, const std::vector<Index>& members);

  /// An orthonormal basis, with Λ·right = right·block.
  Matrix right;
  /// left·right = I and left·Λ = block·left.
  Matrix left;
  /// The restriction of Λ to the subspace, which is upper triangular.
  Matrix block;
};

/// Estimates ‖W‖ for the left eigenvectors W of the subspace, scaled to WᴴBX = I, with no adjoint solve: the
/// probe's start block is (A − σB)⁻¹G for standard normal G, and its part in the subspace gives WᴴG.
/// The members must have been deflated before the probe.
double estimate_left_norm(const Subspace& subspace, const ReducedModel& probe);

}  // namespace rim
