#include "steklov/equation/forms/cells_of_space.h"

#include "steklov/equation/revolution.h"

namespace steklov {

CellsOfSpace::CellsOfSpace(Space space, Problem problem)
    : space_(std::move(space)), problem_(std::move(problem)) {
  const CellTable& table = space_.table();
  if (!azimuthal_order(problem_)) {
    table.symmetry->require_single_pencil("Geometry/Revolved");
  }
  exterior_ = exterior_term(table, problem_);
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    if (table.cells[cell].far_faces != 0) {
      const IndexView own = table.unknowns(cell);
      std::vector<unsigned>& all = far_unknowns_[cell] = {own.begin(), own.end()};
      for (Index j = 0; j < exterior_->size(); ++j) {
        all.push_back(table.n_local_unknowns() + j);
      }
    }
  }
}

std::size_t CellsOfSpace::n_unknowns() const {
  return space_.table().n_local_unknowns() + exterior_->size();
}

IndexView CellsOfSpace::unknowns(std::size_t cell) const {
  if (space_.table().cells[cell].far_faces == 0) {
    return space_.table().unknowns(cell);
  }
  const std::vector<unsigned>& all = far_unknowns_.at(cell);
  return {all.data(), all.data() + all.size()};
}

void CellsOfSpace::compute(std::size_t cell, Eigen::Map<Matrix> matrix) const {
  const CellTable& table = space_.table();
  if (table.cells[cell].far_faces == 0) {
    table.family->cell_matrix(space_, problem_, cell, matrix);
    return;
  }
  const Index size = table.unknowns(cell).size();
  Matrix own(size, size);
  table.family->cell_matrix(space_, problem_, cell, {own.data(), size, size});
  matrix = constrained(table, cell, exterior_->cell_matrix(table, cell));
  matrix.topLeftCorner(size, size) += own;
}

RealSparseMatrix CellsOfSpace::boundary_matrix() const {
  RealSparseMatrix b = space_.table().family->boundary_matrix(space_, problem_);
  if (exterior_->size() > 0) {
    b.conservativeResize(b.rows() + exterior_->size(), b.cols() + exterior_->size());
    b.makeCompressed();
  }
  return b;
}

Matrix constrained(const CellTable& table, std::size_t cell, Matrix matrix) {
  if (!table.cells[cell].has_constraints) {
    return matrix;
  }
  RealSparseMatrix weights = table.constraints.at(cell).weights;
  const Index further = matrix.rows() - weights.rows();
  weights.conservativeResize(weights.rows() + further, weights.cols() + further);
  for (Index j = further; j > 0; --j) {
    weights.insert(weights.rows() - j, weights.cols() - j) = 1;
  }
  return Matrix((matrix * weights).transpose()) * weights;
}

}  // namespace steklov
