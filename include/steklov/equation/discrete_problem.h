#pragma once

#include <steklov/discretization/cell_matrices.h>
#include <steklov/discretization/space.h>

namespace steklov {

/// The cell matrices of any equation on a mesh: A from its weak form, and B from minus its boundary form.
/// Throws InputError for a coefficient that cannot be used, for a tangled cell, and for a revolved mesh,
/// which has a pencil for each azimuthal order.
class DiscreteProblem : public CellMatrices {
 public:
  /// `extra_degree` is added to every cell's degree.
  DiscreteProblem(const Mesh& mesh, Problem problem, unsigned extra_degree = 0);

  const Space& space() const { return space_; }
  const Problem& problem() const { return problem_; }

  std::size_t n_cells() const override { return space_.n_cells(); }
  std::size_t n_unknowns() const override;
  /// `unknowns`, `compute` and `boundary_matrix` need a mesh that is not distributed.
  IndexView unknowns(std::size_t cell) const override;
  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override;
  RealSparseMatrix boundary_matrix() const override;

 private:
  Problem problem_;
  Space space_;
  std::shared_ptr<const CellMatrices> cells_;
};

}  // namespace steklov
