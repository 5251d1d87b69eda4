#include <boost/range/iterator_range_core.hpp>

#include "steklov/base/side_by_side.h"
#include "steklov/base/stopwatch.h"
#include "steklov/condensation/frontal/restriction.h"
#include "steklov/equation/preparation.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/normalization.h"
#include "steklov/spectrum/passing_solve.h"
#include "steklov/spectrum/reduction.h"
#include "steklov/spectrum/unit.h"
#include "steklov/spectrum/weyl.h"

namespace steklov {
namespace {

using Visitor = std::function<void(const Solution&, const EigenfunctionBatch&)>;

/// Normalizes the pencil's vectors, cuts them down to the boundary, and extends them if anyone wants that.
void finish_eigenpairs(const Reduction& reduction, bool keep, const Visitor& visit, Solution& solution) {
  const RealSparseMatrix mass = -reduction.boundary_matrix();
  const std::vector<unsigned> boundary = support(mass);
  solution.boundary_mass = restricted(mass, boundary);
  std::vector<rim::Eigenvalue>& eigenvalues = solution.spectrum.eigenvalues;
  std::vector<Matrix> whole;
  for (rim::Eigenvalue& eigenvalue : eigenvalues) {
    normalize(eigenvalue.vectors, mass, boundary, reduction.is_real());
    whole.push_back(std::move(eigenvalue.vectors));
    eigenvalue.vectors = whole.back()(boundary, Eigen::all);
  }
  constexpr Index columns_at_once = 32;
  for (std::size_t first = 0, last = 0; (keep || visit) && first < whole.size(); first = last) {
    for (Index columns = 0;
         last < whole.size() && (columns == 0 || columns + whole[last].cols() <= columns_at_once); ++last) {
      columns += whole[last].cols();
    }
    const EigenfunctionBatch batch{
        first, last,
        reduction.extend(side_by_side(
            mass.rows(), boost::make_iterator_range(whole.begin() + first, whole.begin() + last)))};
    if (visit) {
      visit(solution, batch);
    }
    for (Index column = 0; keep && first < last; column += whole[first++].cols()) {
      solution.eigenfunctions.emplace_back(batch.functions.middleCols(column, whole[first].cols()));
    }
  }
}

void check_search(const Problem& problem, unsigned dimension, const SolveOptions& options) {
  if (has_projection(problem, dimension) && options.route == Route::tree) {
    throw ParameterError("Search/Pencil",
                         "this equation's boundary form is dense, which the tree pencil does not take");
  }
  const rim::Settings& search = options.search;
  if (accumulates_at_zero(problem, dimension) && (search.count > 0 || search.region.contains(0))) {
    throw ParameterError(search.count > 0 ? "Search/Count" : "Search/Real range",
                         "infinitely many eigenvalues of the unmodified problem accumulate at 0, so no list "
                         "that reaches 0 is complete; give "
                         "ranges that keep away from 0, or solve the modified problem");
  }
}

}  // namespace

Solution solve(const Mesh& mesh, const Problem& problem, const SolveOptions& options) {
  return solve_and_visit(mesh, problem, options, {});
}

Solution solve_and_visit(const Mesh& mesh, const Problem& problem, const SolveOptions& given,
                         const Visitor& visit) {
  SolveOptions options = with_unit(mesh, problem, given);
  options.eigenfunctions = given.eigenfunctions || visit;
  const Stopwatch total;
  Stopwatch stage;
  rim::validate(options.search);
  check_search(problem, mesh.dimension(), options);
  if (mesh.is_distributed() && options.route == Route::full) {
    throw ParameterError("Search/Pencil", "the full pencil needs a single process");
  }
  const ProblemSize size(mesh, problem, 0, options.extra_degree);
  if (const auto objection = memory_objection(size, options)) {
    throw InputError(*objection);
  }
  const DiscreteProblem discrete(mesh, problem, options.extra_degree);
  Solution solution{discrete.space(), {}, {}, {}, choose_route(size, options), {}};
  solution.unit = options.search.unit;
  solution.seconds.mesh = stage.lap();

  SolveOptions routed = options;
  routed.route = solution.route;
  constexpr double worth_rounding = 2e8;  // bytes; smaller factors cost a tenth of a second
  routed.rounds_interior = options.rounds_interior && !visit && factor_bytes(size) > worth_rounding;
  std::unique_ptr<Reduction> reduction = reduce(mesh, discrete, routed);
  if (options.route == Route::automatic && options.search.count > 0 && !options.search.enclosure &&
      !reduction->has_bound()) {
    reduction.reset();
    solution.route = routed.route =
        size.has_edge_elements ? Route::dense : choose_route(size, options, Route::sparse);
    if (const auto objection = memory_objection(size, routed)) {
      throw InputError(*objection);
    }
    reduction = reduce(mesh, discrete, routed);
  }
  solution.seconds.condensation = stage.lap();
  solution.condensation_flops = reduction->flops();

  rim::Settings search = options.search;
  if (search.count > 0 && !search.expected_left_end) {
    search.expected_left_end = weyl_left_end(solution.space, problem, search.count);
  }
  solution.spectrum = reduction->search(search);
  solution.seconds.search = stage.lap();

  finish_eigenpairs(*reduction, given.eigenfunctions, visit, solution);
  solution.seconds.total = total.seconds();
  return solution;
}

}  // namespace steklov
