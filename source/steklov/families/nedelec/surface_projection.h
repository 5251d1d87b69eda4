#pragma once

#include <Eigen/SparseCholesky>

#include "steklov/discretization/unfolded_cells.h"
#include "steklov/families/nedelec/edge_space.h"

namespace steklov {

/// S u = u_T − ∇ψ, for the ψ that makes it smallest in the boundary form. ψ is 0 on the Dirichlet parts. What
/// is left has no surface divergence; the fields that circle a handle stay. In the blocks of the circulations
/// and the potentials on the boundary,
///     M = [M_c D; Dᵀ L]   gives   b(S u, S v) = M_c − D L⁻¹Dᵀ,
/// where L is the surface Laplacian.
class SurfaceProjection {
 public:
  /// `form` is M, or −M, on all unknowns.
  SurfaceProjection(const CellTable& table, const RealSparseMatrix& form);

  /// The form b(S u, S v) on all unknowns, with the sign of `form`. It is dense on the boundary's
  /// circulations, and has no other entries.
  RealSparseMatrix projected_form() const;
  /// The unknowns of ∇ψ, from the products of `form` with the unknowns of u.
  Matrix gradient_part(const Matrix& products) const;

 private:
  /// These two matrices pick the circulations and the potentials from all unknowns.
  RealSparseMatrix circulations_;
  RealSparseMatrix potentials_;
  RealSparseMatrix mass_;
  RealSparseMatrix coupling_;
  Eigen::SimplicialLDLT<RealSparseMatrix> laplacian_;
};

/// The projected form, with ψ left in the place of the potentials.
MinimizedForm minimized_over_potentials(const CellTable& table, RealSparseMatrix form);

}  // namespace steklov
