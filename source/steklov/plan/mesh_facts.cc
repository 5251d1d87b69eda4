#include "steklov/plan/mesh_facts.h"

#include "steklov/discretization/cell_table.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/communicators.h"
#include "steklov/refinement/layered/singular_parts.h"
#include "steklov/refinement/layered/skin.h"

namespace steklov {

MeshFacts::MeshFacts(Mesh& mesh, const Problem& problem) : mesh_(mesh), problem_(problem) {
  prepare_problem(mesh, problem);
}

ProblemSize MeshFacts::size(unsigned degree, unsigned refinements) const {
  const unsigned own = mesh_.max_degree();
  mesh_.set_degree(degree);
  ProblemSize size(mesh_, problem_, refinements, 0);
  mesh_.set_degree(own);
  return size;
}

bool MeshFacts::has_boundary_layer(unsigned refinements) const {
  // From so many of its widths in a cell on, layers are quicker than small cells all along the boundary.
  const double widths = mesh_.dimension() == 2 ? 25 : 8;
  return has_skin(cell_shapes(mesh_, problem_.boundary, 1), problem_, widths * std::exp2(refinements)) &&
         !suits_even_cells(cells(), problem_);
}

bool MeshFacts::needs_local_splits() const {
  return has_hanging_nodes(mesh_) || has_opaque_coefficients(mesh_, problem_) ||
         has_rough_cells(cells(), communicator_of(mesh_));
}

bool MeshFacts::has_strong_singularities() const {
  return least_exponent(cells(), communicator_of(mesh_)) < strong_exponent;
}

const std::vector<CellFacts>& MeshFacts::cells() const {
  if (!cells_) {
    cells_ = analyze_cells(mesh_, problem_, SingularitySearch::exact);
  }
  return *cells_;
}

}  // namespace steklov
