#pragma once

#include <steklov/condensation/cell_tree.h>
#include <steklov/discretization/cell_matrices.h>

namespace steklov {

/// Eliminates the interior unknowns along a cell tree: S = A_bb − A_bi A_ii⁻¹ A_ib, with no global matrix.
///
/// Near a Dirichlet resonance A_ii is singular, and a few interior unknowns stay uneliminated. They follow
/// the boundary unknowns in S, with zero rows in B, so that (S, B) always has the eigenvalues of the full
/// pencil. Their rows may stand for combinations of them; `extend` gives their values.
class SchurExtractor {
 public:
  /// The factors take most of the memory, and only `extend` needs them. Rounded to single precision they take
  /// two fifths of it, and `extend` gives about six digits.
  enum class Factors { discard, keep, keep_rounded };

  SchurExtractor(const CellMatrices& cells, const CellTree& tree, Factors factors = Factors::discard,
                 const Progress& progress = {});

  const Matrix& schur_complement() const;
  /// B in the rows and columns of S.
  const RealSparseMatrix& boundary_matrix() const;
  /// The unknown of each row: the boundary's in ascending order, then the uneliminated ones.
  const std::vector<unsigned>& unknowns() const;
  std::size_t n_boundary_unknowns() const;
  /// The real floating-point operations of the elimination.
  double flops() const;

  /// Extends values of `unknowns()` to values of all unknowns, which solve the eliminated equations. Throws
  /// std::logic_error if the factors were discarded.
  Matrix extend(const Matrix& values) const;

  /// T_h = S⁻¹M∂ on the boundary unknowns, with eigenvalues μ = −1/λ.
  /// Throws InputError at a Neumann resonance, where it does not exist.
  Matrix neumann_to_dirichlet() const;
  /// S⁻¹·loads. Throws InputError at a Neumann resonance.
  Matrix solve(Matrix loads) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace steklov
