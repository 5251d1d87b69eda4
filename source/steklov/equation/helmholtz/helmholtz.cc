#include <steklov/discretization/helmholtz.h>

#include "steklov/equation/forms/assembly.h"

namespace steklov {

Helmholtz::Helmholtz(Space space, Problem problem) : space_(std::move(space)), problem_(std::move(problem)) {
  require_whole(space_);
  space_.table().symmetry->require_single_pencil("Geometry/Revolved");
  if (space_.n_components() != 1) {
    throw InputError("these cell matrices need a scalar space");
  }
  problem_.equation = default_equation();
}

IndexView Helmholtz::unknowns(std::size_t cell) const {
  return space_.table().unknowns(cell);
}

void Helmholtz::compute(std::size_t cell, Eigen::Map<Matrix> matrix) const {
  space_.table().family->cell_matrix(space_, problem_, cell, matrix);
}

RealSparseMatrix Helmholtz::boundary_matrix() const {
  return space_.table().family->boundary_matrix(space_, problem_);
}

}  // namespace steklov
