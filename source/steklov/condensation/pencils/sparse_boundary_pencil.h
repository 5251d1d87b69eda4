#pragma once

#include <rim/pencil.h>

#include "steklov/condensation/pencils/solver_service.h"

namespace steklov {

/// The boundary pencil (S, B) with no dense matrix: (S − σB)⁻¹ is the boundary block of (A − σB)⁻¹, and a
/// product with S is a Dirichlet solve. It lives on the first process, inside SolverService::lead.
class SparseBoundaryPencil : public rim::Pencil {
 public:
  SparseBoundaryPencil(const SparseSystem& system, SolverService& service);

  Index size() const override { return system_.boundary_matrix.rows(); }
  Matrix multiply_a(const Matrix& columns) const override;
  Matrix multiply_b(const Matrix& columns) const override { return system_.boundary_matrix * columns; }
  std::unique_ptr<rim::Factorization> factorize(Complex shift) const override;
  rim::Traits traits() const override { return {true, system_.is_real, false, 4}; }

  /// At a Dirichlet resonance S does not exist, and near one it has lost digits. These interior DoFs, once
  /// the system retains them, end the resonance. Empty if there is none; only then may the pencil be used.
  std::vector<unsigned> resonant_dofs() const;
  /// Frees the factors of the Dirichlet problem.
  void release() { service_.release(dirichlet_); }

  /// The solutions with these boundary values, at all DoFs. Constrained ones are left at 0.
  Matrix extend(const Matrix& columns) const;

 private:
  const SparseSystem& system_;
  SolverService& service_;
  int dirichlet_;
};

}  // namespace steklov
