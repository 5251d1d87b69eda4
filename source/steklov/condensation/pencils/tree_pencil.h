#pragma once

#include <rim/pencil.h>
#include <rim/settings.h>

#include "steklov/condensation/frontal/skeleton.h"
#include "steklov/condensation/ranks/part.h"

namespace steklov {

/// The pencil on a skeleton, with A − σB factorized along the cell tree: the multifrontal method of Duff and
/// Reid (ACM TOMS 9, 1983) in George's nested dissection. The boundary's unknowns are eliminated early and
/// never ride up the tree, which in three dimensions saves most of the Schur extractor's work. But each shift
/// repeats the merges above the subdomains.
///
/// Each process has the skeleton of its part. They call it as `search_together` says.
class TreePencil : public rim::Pencil {
 public:
  /// The part must outlive it. The search tells it the size of the eigenvalues.
  TreePencil(const Part& part, SchurExtractor::Factors factors, const rim::Settings& search);

  Index size() const override { return joint_.size(); }
  Matrix multiply_a(const Matrix& columns) const override;
  Matrix multiply_b(const Matrix& columns) const override { return boundary_matrix_ * columns; }
  std::unique_ptr<rim::Factorization> factorize(Complex shift) const override;
  rim::Traits traits() const override { return {true, is_real_, false, Batch::RowsAtCompileTime}; }
  /// The wedge exists if k is below the first Dirichlet resonance of Re n. It is worked out once.
  std::optional<rim::Wedge> wedge() const override;

  const RealSparseMatrix& boundary_matrix() const { return boundary_matrix_; }
  /// The sizes of the diagonal entries of A and of the unit's multiple of B together. All processes call it.
  Eigen::VectorXd diagonal_sizes() const;
  /// Takes vectors of the pencil, which every process has, to values of the unknowns of the part's cells.
  Matrix extend(const Matrix& columns) const;

 private:
  class Shifted;

  /// Whether Re(phase·A) − shift·B is positive definite.
  bool is_definite(Complex phase, double shift) const;
  /// Lets `change` work on this part's rows, and adds the parts up.
  void apply(Matrix& columns, const std::function<void(Batch&)>& change) const;

  const Part& part_;
  rim::Settings search_;
  BoundaryMatrix b_;
  /// It is empty on a process without cells.
  std::optional<Skeleton> skeleton_;
  /// The global indices of the skeleton's unknowns, and the places among them of `Part::repeated`.
  std::vector<unsigned> global_indices_;
  std::vector<unsigned> repeated_;
  JointNumbering joint_;
  RealSparseMatrix boundary_matrix_;
  bool is_real_;
  mutable std::optional<std::optional<rim::Wedge>> wedge_;
};

}  // namespace steklov
