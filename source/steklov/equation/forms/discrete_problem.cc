#include <steklov/equation/discrete_problem.h>

#include "steklov/equation/forms/assembly.h"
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
}

IndexView DiscreteProblem::unknowns(std::size_t cell) const {
  require_whole(space_);
  return space_.table().unknowns(cell);
}

void DiscreteProblem::compute(std::size_t cell, Eigen::Map<Matrix> matrix) const {
  space_.table().family->cell_matrix(space_, problem_, cell, matrix);
}

RealSparseMatrix DiscreteProblem::boundary_matrix() const {
  require_whole(space_);
  return space_.table().family->boundary_matrix(space_, problem_);
}

}  // namespace steklov
