#pragma once

#include <rim/sparse_pencil.h>

#include "steklov/condensation/ranks/mumps.h"
#include "steklov/condensation/ranks/part.h"

namespace steklov {

/// The boundary pencil (S, B) with no dense matrix: (S − σB)⁻¹ is the boundary block of (A − σB)⁻¹, and a
/// product with S is a Dirichlet solve. MUMPS factorizes the sum of all processes' cell matrices. They call
/// it as `search_together` says.
///
/// At a Dirichlet resonance S does not exist, and near one it has lost digits. A few interior unknowns then
/// count as the boundary's, with zero rows in B, which ends the resonance.
class SparseBoundaryPencil : public rim::Pencil {
 public:
  explicit SparseBoundaryPencil(const Part& part);

  Index size() const override { return boundary_matrix_.rows(); }
  Matrix multiply_a(const Matrix& columns) const override;
  Matrix multiply_b(const Matrix& columns) const override { return boundary_matrix_ * columns; }
  std::unique_ptr<rim::Factorization> factorize(Complex shift) const override;
  rim::Traits traits() const override { return {true, is_real_, false, 4}; }

  const RealSparseMatrix& boundary_matrix() const { return boundary_matrix_; }
  /// Takes vectors of the pencil to values of the unknowns of the part's cells.
  Matrix extend(const Matrix& columns) const;

 private:
  class Shifted;

  void add_entry(Index row, Index column, Complex a, double b);
  void factorize_interior();
  std::vector<unsigned> resonant_unknowns() const;
  /// The solutions with these boundary values, at all unknowns. Only the first process gets them.
  Matrix solve_interior(const Matrix& columns) const;

  Communicator communicator_;
  JointNumbering joint_;
  /// This process's entries. The first one's begin with a zero for each place on the diagonal.
  MumpsPattern pattern_;
  std::vector<Complex> a_;
  std::vector<double> b_;
  bool is_real_;
  /// The boundary's unknowns in ascending order.
  std::vector<unsigned> boundary_;
  RealSparseMatrix boundary_matrix_;
  /// A's columns on the boundary. Only the first process has their entries.
  rim::SparseMatrix coupling_;
  /// The factors of A, with the boundary's rows and columns replaced by the identity's.
  std::optional<Mumps> dirichlet_;
};

}  // namespace steklov
