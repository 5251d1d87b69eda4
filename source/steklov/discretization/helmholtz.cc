#include <steklov/discretization/helmholtz.h>

#include "steklov/discretization/helmholtz_cell.h"
#include "steklov/discretization/integration.h"

namespace steklov {

Helmholtz::Helmholtz(Space space, Problem problem) : space_(std::move(space)), problem_(std::move(problem)) {
  if (space_.table().team.size() > 1) {
    throw InputError("the Schur extractor runs in one process");
  }
}

IndexView Helmholtz::unknowns(std::size_t cell) const {
  return space_.table().unknowns(cell);
}

void Helmholtz::compute(std::size_t cell, Eigen::Map<Matrix> matrix) const {
  const CellTable& table = space_.table();
  if (!table.cells[cell].has_constraints) {
    helmholtz_cell_matrix(table, problem_, cell, matrix);
    return;
  }
  const RealSparseMatrix& weights = table.constraints.at(cell).weights;
  Matrix free(weights.rows(), weights.rows());
  helmholtz_cell_matrix(table, problem_, cell, {free.data(), free.rows(), free.cols()});
  matrix = Matrix((free * weights).transpose()) * weights;
}

RealSparseMatrix Helmholtz::boundary_matrix() const {
  const CellTable& table = space_.table();
  std::vector<Eigen::Triplet<double>> entries;
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    const RealMatrix mass = face_mass_matrix(table, problem_, cell, face);
    const IndexView dofs = table.dofs(cell);
    for (Index j = 0; j < mass.cols(); ++j) {
      for (Index i = 0; i < mass.rows(); ++i) {
        entries.emplace_back(dofs[face.functions[i]], dofs[face.functions[j]], -mass(i, j));
      }
    }
  });
  RealSparseMatrix b(static_cast<Index>(table.n_dofs), static_cast<Index>(table.n_dofs));
  b.setFromTriplets(entries.begin(), entries.end());
  if (table.n_unknowns == table.n_dofs) {
    return b;
  }
  // Rounding dust in the constraints must not make a boundary unknown of an interior one.
  const RealSparseMatrix expansion = table.expansion.pruned(1, 1e-13);
  return expansion.transpose() * b * expansion;
}

}  // namespace steklov
