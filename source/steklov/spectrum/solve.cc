#include <steklov/spectrum/solve.h>

#include <map>

#include "steklov/condensation/restriction.h"
#include "steklov/side_by_side.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/normalization.h"
#include "steklov/spectrum/reduction.h"
#include "steklov/stopwatch.h"

namespace steklov {
namespace {

/// Normalizes the pencil's vectors, extends them if wanted, and cuts them down to the boundary.
void finish_eigenpairs(const Reduction& reduction, bool extend, Solution& solution) {
  const RealSparseMatrix mass = -reduction.boundary_matrix();
  const std::vector<unsigned> boundary = support(mass);
  solution.boundary_mass = restricted(mass, boundary);
  std::vector<rim::Eigenvalue>& eigenvalues = solution.spectrum.eigenvalues;
  for (rim::Eigenvalue& eigenvalue : eigenvalues) {
    normalize(eigenvalue.vectors, mass, boundary, reduction.is_real());
  }
  if (extend && !eigenvalues.empty()) {
    const Matrix all = reduction.extend(side_by_side(mass.rows(), eigenvalues, &rim::Eigenvalue::vectors));
    Index column = 0;
    for (const rim::Eigenvalue& eigenvalue : eigenvalues) {
      solution.eigenfunctions.emplace_back(all.middleCols(column, eigenvalue.multiplicity));
      column += eigenvalue.multiplicity;
    }
  }
  for (rim::Eigenvalue& eigenvalue : eigenvalues) {
    eigenvalue.vectors = eigenvalue.vectors(boundary, Eigen::all).eval();
  }
}

}  // namespace

Solution solve(const Mesh& mesh, const Problem& problem, const SolveOptions& options) {
  const Stopwatch total;
  Stopwatch stage;
  rim::validate(options.search);
  if ((mesh.n_cells() == 0 && !mesh.is_distributed()) || !problem.medium ||
      !(problem.wavenumber >= 0 && problem.wavenumber < 1e50)) {
    throw InputError("a problem needs a mesh with cells, a medium and a finite wavenumber of 0 or more");
  }
  if (mesh.is_distributed() && options.route != Route::automatic && options.route != Route::sparse) {
    throw ParameterError("Search/Pencil", "several processes can only use the sparse pencil");
  }
  const ProblemSize size(mesh, 0, options.extra_degree);
  if (const auto objection = memory_objection(size, options)) {
    throw InputError(*objection);
  }
  problem.medium->prepare(mesh);
  Solution solution{
      Space(mesh, problem.boundary, options.extra_degree), {}, {}, {}, choose_route(size, options), {}};
  solution.seconds.mesh = stage.lap();

  const auto reduce = std::map{std::pair(Route::dense, &reduce_densely),
                               {Route::sparse, &reduce_sparsely},
                               {Route::full, &keep_full_pencil},
                               {Route::tree, &reduce_to_skeleton}}
                          .at(solution.route);
  const std::unique_ptr<Reduction> reduction = reduce(mesh, solution.space, problem, options);
  solution.seconds.condensation = stage.lap();
  solution.condensation_flops = reduction->flops();

  solution.spectrum = reduction->search(options.search);
  solution.seconds.search = stage.lap();

  finish_eigenpairs(*reduction, options.eigenfunctions, solution);
  solution.seconds.total = total.seconds();
  return solution;
}

}  // namespace steklov
