#pragma once

#include <rim/sparse_pencil.h>
#include <steklov/discretization/problem.h>
#include <steklov/matrix_types.h>

namespace dealii::TrilinosWrappers {
class SparseMatrix;
}

namespace steklov {

/// The full pencil A = K − k²Mn, B = −M∂ as real Trilinos matrices, over all DoFs, with zero rows for the
/// constrained ones. K is the weak form at k²n = 0. It is assembled by deal.II's FEValues, so it checks the
/// cell matrices of the fast path.
class SparsePencil {
 public:
  /// Starts MPI if nobody has.
  SparsePencil(const Mesh& mesh, const Problem& problem, unsigned extra_degree = 0);

  const dealii::TrilinosWrappers::SparseMatrix& stiffness() const;
  /// Null if K is real. Otherwise `stiffness` is its real part.
  const dealii::TrilinosWrappers::SparseMatrix* imaginary_stiffness() const;
  const dealii::TrilinosWrappers::SparseMatrix& real_mass() const;
  const dealii::TrilinosWrappers::SparseMatrix& imaginary_mass() const;
  const dealii::TrilinosWrappers::SparseMatrix& boundary_mass() const;

  double wavenumber() const;

  /// A and B on the unknowns, numbered as in `Space`. These and `residual` need a mesh that is not
  /// distributed.
  rim::SparseMatrix a() const;
  rim::SparseMatrix b() const;

  /// The largest ‖Au − λBu‖ / ((‖A‖ + |λ|‖B‖)‖u‖) among the columns u, which hold values at all DoFs.
  double residual(Complex eigenvalue, const Matrix& eigenfunctions) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace steklov
