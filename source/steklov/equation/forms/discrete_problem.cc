#include <steklov/equation/discrete_problem.h>

#include "steklov/equation/forms/assembly.h"
#include "steklov/equation/forms/cells_of_space.h"
#include "steklov/equation/preparation.h"

namespace steklov {
namespace {

Space prepared_space(const Mesh& mesh, const Problem& problem, unsigned extra_degree) {
  prepare_problem(mesh, problem);
  return space_for(mesh, problem, extra_degree);
}

}  // namespace

DiscreteProblem::DiscreteProblem(const Mesh& mesh, Problem problem, unsigned extra_degree)
    : problem_(std::move(problem)), space_(prepared_space(mesh, problem_, extra_degree)) {
  announce_mesh(space_, problem_);
  cells_ = std::make_shared<CellsOfSpace>(space_, problem_);
}

std::size_t DiscreteProblem::n_unknowns() const {
  return space_.n_unknowns() + (cells_->n_unknowns() - space_.table().n_local_unknowns());
}

IndexView DiscreteProblem::unknowns(std::size_t cell) const {
  require_whole(space_);
  return cells_->unknowns(cell);
}

void DiscreteProblem::compute(std::size_t cell, Eigen::Map<Matrix> matrix) const {
  cells_->compute(cell, matrix);
}

RealSparseMatrix DiscreteProblem::boundary_matrix() const {
  require_whole(space_);
  return cells_->boundary_matrix();
}

}  // namespace steklov
