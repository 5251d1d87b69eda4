#pragma once

#include <steklov/discretization/cell_matrices.h>
#include <steklov/discretization/space.h>

namespace steklov {

/// The cell matrices of A = K − k²Mn, and B = −M∂. Throws InputError for a coefficient that is not finite and
/// for a tangled cell.
class Helmholtz : public CellMatrices {
 public:
  /// The medium must have been prepared for the space's mesh. `DiscreteProblem` does that by itself, and
  /// takes any equation.
  Helmholtz(Space space, Problem problem);

  std::size_t n_cells() const override { return space_.n_cells(); }
  std::size_t n_unknowns() const override { return space_.n_unknowns(); }
  IndexView unknowns(std::size_t cell) const override;
  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override;
  RealSparseMatrix boundary_matrix() const override;

 private:
  Space space_;
  Problem problem_;
};

}  // namespace steklov
