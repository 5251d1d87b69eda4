#include <steklov/spectrum/solve.h>
#include <tbb/parallel_for.h>

#include <boost/range/iterator_range_core.hpp>
#include <map>
#include <numeric>

#include "steklov/condensation/restriction.h"
#include "steklov/side_by_side.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/normalization.h"
#include "steklov/spectrum/reduction.h"
#include "steklov/spectrum/weyl.h"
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
  // A few at a time, since fresh memory for all would take longer than the work.
  constexpr Index columns_at_once = 16;
  for (auto first = eigenvalues.begin(), last = first; extend && first != eigenvalues.end(); first = last) {
    for (Index columns = 0;
         last != eigenvalues.end() && (columns == 0 || columns + last->multiplicity <= columns_at_once);
         ++last) {
      columns += last->multiplicity;
    }
    const Matrix some = reduction.extend(
        side_by_side(mass.rows(), boost::make_iterator_range(first, last), &rim::Eigenvalue::vectors));
    for (auto eigenvalue = first; eigenvalue != last;
         ++eigenvalue) {  // from this thread's heap, which is the largest
      solution.eigenfunctions.emplace_back(some.rows(), eigenvalue->multiplicity);
    }
    tbb::parallel_for(Index{0}, last - first, [&](Index i) {
      const Index column =
          std::accumulate(first, first + i, 0, [](Index sum, const auto& e) { return sum + e.multiplicity; });
      solution.eigenfunctions[first - eigenvalues.begin() + i] =
          some.middleCols(column, first[i].multiplicity);
    });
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

  const auto reduce = [&] {
    return std::map{std::pair(Route::dense, &reduce_densely),
                    {Route::sparse, &reduce_sparsely},
                    {Route::full, &keep_full_pencil},
                    {Route::tree, &reduce_to_skeleton}}
        .at(solution.route)(mesh, solution.space, problem, options);
  };
  std::unique_ptr<Reduction> reduction = reduce();
  if (options.route == Route::automatic && options.search.count > 0 && !options.search.enclosure &&
      !reduction->has_bound()) {
    reduction.reset();
    SolveOptions other = options;
    solution.route = other.route = choose_route(size, options, Route::sparse);
    if (const auto objection = memory_objection(size, other)) {
      throw InputError(*objection);
    }
    reduction = reduce();
  }
  solution.seconds.condensation = stage.lap();
  solution.condensation_flops = reduction->flops();

  rim::Settings search = options.search;
  if (search.count > 0 && !search.expected_left_end) {
    search.expected_left_end = weyl_left_end(solution.space, problem, search.count);
  }
  solution.spectrum = reduction->search(search);
  solution.seconds.search = stage.lap();

  finish_eigenpairs(*reduction, options.eigenfunctions, solution);
  solution.seconds.total = total.seconds();
  return solution;
}

}  // namespace steklov
