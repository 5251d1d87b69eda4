#pragma once

#include <steklov/discretization/cell_matrices.h>

#include "steklov/equation/forms/exterior_term.h"

namespace steklov {

/// The cells that this process has of a space, and of a distributed one their terms of B. The unknowns of an
/// exterior map follow the space's.
class CellsOfSpace : public CellMatrices {
 public:
  /// The problem has been prepared. On a revolved mesh it must be that of one order.
  CellsOfSpace(Space space, Problem problem);

  const Space& space() const { return space_; }
  const Problem& problem() const { return problem_; }
  const ExteriorTerm& exterior() const { return *exterior_; }

  std::size_t n_cells() const override { return space_.n_cells(); }
  std::size_t n_unknowns() const override;
  IndexView unknowns(std::size_t cell) const override;
  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override;
  RealSparseMatrix boundary_matrix() const override;

 private:
  Space space_;
  Problem problem_;
  std::shared_ptr<const ExteriorTerm> exterior_;
  /// The unknowns of each cell that has a far face.
  std::unordered_map<std::size_t, std::vector<unsigned>> far_unknowns_;
};

/// Takes a matrix on a cell's DoFs, and on any further unknowns, to the same on its unknowns and those.
Matrix constrained(const CellTable& table, std::size_t cell, Matrix matrix);

}  // namespace steklov
