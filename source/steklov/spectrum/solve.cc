// One mesh's eigenpairs: choose a pencil, condense, search, and extend the eigenvectors to the interior.
#include <steklov/spectrum/solve_cell_matrices.h>

#include <boost/range/iterator_range_core.hpp>

#include "steklov/base/side_by_side.h"
#include "steklov/base/stopwatch.h"
#include "steklov/base/time_left.h"
#include "steklov/condensation/frontal/restriction.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/equation/forms/cells_of_space.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/communicators.h"
#include "steklov/spectrum/batches.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/decomposition.h"
#include "steklov/spectrum/normalization.h"
#include "steklov/spectrum/reduction.h"
#include "steklov/spectrum/two_level/cost.h"
#include "steklov/spectrum/two_level/reduction.h"
#include "steklov/spectrum/two_level/start.h"
#include "steklov/spectrum/unit.h"
#include "steklov/spectrum/weyl.h"

namespace steklov {
namespace {

Part own_part(const Mesh& mesh, const CellTable& table, const CellMatrices& cells) {
  if (mesh.is_distributed()) {
    return {table.communicator, cells, make_cell_tree(mesh), table.global_indices, table.is_shared};
  }
  return {solve_communicator_of(mesh), cells, make_cell_tree(mesh)};
}

/// Empty unless the tree pencil is to take a dense boundary form.
std::optional<UnfoldedCells> unfolded_for(const CellsOfSpace& cells, const Traits& traits,
                                          const SolveOptions& options) {
  if (!traits.has_dense_boundary_form || options.pencil_kind != PencilKind::tree) {
    return std::nullopt;
  }
  const rim::Region& region = options.search.region;
  constexpr double far = 10;  // no contour of the search comes near, and it costs one digit of sixteen
  return UnfoldedCells(cells, cells.space().table().family->minimized_form(cells.space(), cells.problem()),
                       far * (std::abs(region.center()) + region.diameter() + options.search.unit));
}

/// Whether rounding takes much of the error that is allowed. On thin cells the unfolded unknowns may do that.
bool has_wide_bounds(const rim::Result& spectrum, const rim::Settings& search) {
  return std::any_of(spectrum.eigenvalues.begin(), spectrum.eigenvalues.end(), [&](const auto& found) {
    return found.error_bound > std::max(search.harmless_error / 2, search.resolution(found.value));
  });
}

/// Normalizes the pencil's vectors, cuts them down to the boundary, and extends them if anyone wants that.
void finish_eigenpairs(const Reduction& reduction, bool keep, const BatchVisitor& visit, Solution& solution) {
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
    EigenfunctionBatch batch{
        first, last,
        reduction.extend(side_by_side(
            mass.rows(), boost::make_iterator_range(whole.begin() + first, whole.begin() + last)))};
    const CellTable& table = solution.space.table();
    // The unknowns of unfolded cells and of an exterior map come last.
    batch.functions.conservativeResize(static_cast<Index>(table.n_local_unknowns()), Eigen::NoChange);
    if (table.expansion.rows() > 0) {
      batch.functions = solution.space.to_dofs(batch.functions);
    }
    if (visit) {
      visit(solution, batch);
    }
    for (Index column = 0; keep && first < last; column += whole[first++].cols()) {
      solution.eigenfunctions.emplace_back(batch.functions.middleCols(column, whole[first].cols()));
    }
  }
}

/// Tells a search that must bound the spectrum where to look, unless it knows.
void guess_spectrum(const Space& space, const Problem& problem, rim::Settings& search) {
  if (search.count == 0 && search.any_imaginary_part) {
    search.origin = weyl_origin(space, problem, search.unit);
  }
  if (search.count == 0 || search.expected_left_end) {
    return;
  }
  search.expected_left_end = weyl_left_end(space, problem, search.count);
  search.origin = weyl_origin(space, problem, search.unit);
  if (search.origin != 0.0) {
    const double by_curvature = (space.dimension() - 1) * search.unit / 2;  // as on a disk or a ball
    search.origin += by_curvature;
    *search.expected_left_end += by_curvature;
  }
}

/// Solves with the pencil that the options name. `keeps` decides, in place of the options, whether the
/// eigenfunctions are returned.
Solution solve_pencil(const Mesh& mesh, const CellsOfSpace& cells, SolveOptions options, bool may_turn_dense,
                      bool keeps, const BatchVisitor& visit) {
  Stopwatch stage;
  Solution solution{cells.space()};
  solution.pencil_kind = options.pencil_kind;
  solution.unit = options.search.unit;
  const std::optional<UnfoldedCells> unfolded =
      unfolded_for(cells, traits_of(cells.problem(), mesh.dimension()), options);
  const Part part = unfolded ? own_part(mesh, cells.space().table(), *unfolded)
                             : own_part(mesh, cells.space().table(), cells);
  std::unique_ptr<Reduction> reduction = reduce(part, options);
  solution.seconds.condensation = stage.lap();
  solution.condensation_flops = reduction->flops();

  solution.spectrum = reduction->search(options.search);
  solution.seconds.search = stage.lap();
  if (unfolded && may_turn_dense && has_wide_bounds(solution.spectrum, options.search)) {
    reduction.reset();
    options.pencil_kind = PencilKind::dense;
    return solve_pencil(mesh, cells, options, false, keeps, visit);
  }
  finish_eigenpairs(*reduction, keeps, visit, solution);
  return solution;
}

/// The eigenpairs from which the two-level route starts, if it is given none. They are of the highest degree
/// that adds little to its time.
Solution solve_lower_degree(const Mesh& mesh, const Problem& problem, const ProblemSize& size, double listed,
                            const SolveOptions& options) {
  SolveOptions lower{coarse_search(options.search, listed)};
  lower.rounds_interior = true;
  return solve(mesh.with_degree(starting_degree(size, listed)), problem, lower);
}

/// Empty if the steps do not converge. With a null `lower` they start from aggregates.
std::optional<Solution> correct(const Mesh& mesh, const CellsOfSpace& cells, const Space& coarse,
                                const Solution* lower, const SolveOptions& options, bool keeps,
                                const BatchVisitor& visit) {
  Stopwatch stage;
  Solution solution{cells.space()};
  solution.pencil_kind = PencilKind::two_level;
  solution.unit = options.search.unit;
  const std::unique_ptr<Reduction> reduction =
      reduce_to_two_levels(solve_communicator_of(mesh), cells, coarse, lower, options);
  solution.seconds.condensation = stage.lap();
  solution.spectrum = reduction->search(options.search);
  solution.seconds.search = stage.lap();
  if (!solution.spectrum.complete) {
    return std::nullopt;
  }
  finish_eigenpairs(*reduction, keeps, visit, solution);
  return solution;
}

/// Finds a start for the two-level route, and takes it. Empty if that fails.
std::optional<Solution> solve_by_correction(const Mesh& mesh, const CellsOfSpace& cells,
                                            const ProblemSize& size, const SolveOptions& options,
                                            const Solution* lower, bool keeps, const BatchVisitor& visit) {
  const Problem& problem = cells.problem();
  const double listed = count_from_right(cells.space(), problem, options.search);
  const unsigned degree = coarse_degree(size);
  try {
    const Space coarse = mesh.max_degree() + options.extra_degree == degree
                             ? cells.space()
                             : space_for(mesh.with_degree(degree), problem);
    if (lower != nullptr && !lower->eigenfunctions.empty() && options.search.count > 0) {
      return correct(mesh, cells, coarse, lower, options, keeps, visit);
    }
    std::optional<Solution> solution;
    if (takes_aggregates(cells.space()) && starts_from_aggregates(size, listed)) {
      solution = correct(mesh, cells, coarse, nullptr, options, keeps, visit);
    }
    if (solution || size.least_degree == 1) {
      return solution;
    }
    const Solution own = solve_lower_degree(mesh, problem, size, listed, options);
    solution = correct(mesh, cells, coarse, &own, options, keeps, visit);
    if (solution) {
      solution->seconds.search += own.seconds.total;
    }
    return solution;
  } catch (const ParameterError& error) {
    if (!can_stop_alone(mesh)) {
      require_of_all_processes(error);
    }
    // All vertices of a small Steklov part may be clamped. Any other fault comes again with the elimination.
    return std::nullopt;
  }
}

}  // namespace

void check_search(const Mesh& mesh, const Problem& problem, const SolveOptions& options) {
  const rim::Settings& search = options.search;
  const Traits traits = traits_of(problem, mesh.dimension());
  if (traits.has_dense_boundary_form && options.pencil_kind == PencilKind::tree && search.needs_bound()) {
    throw ParameterError(
        "Search/Pencil",
        "this equation's boundary form is dense, so the tree pencil needs ranges in place of "
        "Search/Count, and both of them");
  }
  if (traits.accumulates_at_zero && (search.count > 0 || search.region_within({}).contains(0))) {
    throw ParameterError(
        search.count > 0 ? "Search/Count" : "Search/Real range",
        "infinitely many eigenvalues of the unmodified problem accumulate at 0, so no list "
        "that reaches 0 is complete; give ranges that keep away from 0, or solve the modified problem");
  }
  if (const auto objection = objection_to_two_levels(traits, mesh.dimension(), search);
      objection && options.pencil_kind == PencilKind::two_level) {
    throw ParameterError("Search/Pencil", *objection);
  }
  decomposition_of(symmetry_of(mesh)).check(options);
}

Solution solve(const Mesh& mesh, const Problem& problem, const SolveOptions& options) {
  return solve_and_visit(mesh, problem, options, {});
}

Solution solve_and_visit(const Mesh& mesh, const Problem& problem, const SolveOptions& given,
                         const BatchVisitor& visit, const Solution* lower) {
  SolveOptions options = with_unit(mesh, problem, given);
  options.eigenfunctions = given.eigenfunctions || visit;
  const Stopwatch total;
  rim::validate(options.search);
  check_search(mesh, problem, options);
  if (mesh.is_distributed() && options.pencil_kind == PencilKind::full) {
    throw ParameterError("Search/Pencil", "the full pencil needs a single process");
  }
  const ProblemSize size(mesh, problem, 0, options.extra_degree);
  if (const auto objection = memory_objection(size, options)) {
    throw TooLarge(*objection);
  }

  const Space space = space_for(mesh, problem, options.extra_degree);
  announce_mesh(space, problem);
  const bool may_turn_dense = given.pencil_kind == PencilKind::automatic &&
                              !memory_objection(size, {{}, PencilKind::dense, options.eigenfunctions});
  options.pencil_kind = choose_pencil(size, space, problem, options);
  const double of_mesh = total.seconds();
  guess_spectrum(space, problem, options.search);
  bool has_correction_failed = false;
  const auto timed_so_far = [&](Solution solution) {
    solution.has_correction_failed = has_correction_failed;
    solution.seconds.mesh = of_mesh;
    solution.seconds.total = total.seconds();
    return solution;
  };
  if (options.pencil_kind == PencilKind::two_level) {
    const TimedSolve timed(modelled_seconds(size, space, problem, options));
    if (auto solution =
            solve_by_correction(mesh, {space, problem}, size, options, lower, given.eigenfunctions, visit)) {
      return timed_so_far(std::move(*solution));
    }
    options.pencil_kind = choose_elimination(size, space, problem, options);
    has_correction_failed = true;
  }
  if (const auto objection = memory_objection(size, options)) {
    throw TooLarge(*objection);
  }
  constexpr double worth_rounding = 2e8;  // in bytes; smaller factors cost a tenth of a second
  options.rounds_interior = options.rounds_interior && !visit && factor_bytes(size) > worth_rounding;

  const TimedSolve timed(modelled_seconds(size, space, problem, options));
  const auto solve_one = [&](const Problem& own, const SolveOptions& search, bool keeps,
                             const BatchVisitor& show) {
    return solve_pencil(mesh, {space, own}, search, may_turn_dense, keeps, show);
  };
  return timed_so_far(decomposition_of(symmetry_of(mesh))
                          .solve(mesh, space, problem, options, solve_one, given.eigenfunctions, visit));
}

rim::Result solve_cell_matrices(const CellMatrices& cells, const CellTree& tree,
                                const SolveOptions& options) {
  rim::validate(options.search);
  if (options.pencil_kind == PencilKind::sparse || options.pencil_kind == PencilKind::full ||
      options.pencil_kind == PencilKind::two_level) {
    throw InputError("cell matrices take the dense or the tree pencil");
  }
  if (tree.order.size() != cells.n_cells() || tree.merges.size() + 1 != tree.order.size()) {
    throw InputError("the cell tree does not belong to these cells");
  }
  const Part part({}, cells, tree);
  const std::unique_ptr<Reduction> reduction = reduce(part, options);
  rim::Result result = reduction->search(options.search);
  const RealSparseMatrix mass = -reduction->boundary_matrix();
  const std::vector<unsigned> boundary = support(mass);
  for (rim::Eigenvalue& eigenvalue : result.eigenvalues) {
    Matrix& vectors = eigenvalue.vectors;
    normalize(vectors, mass, boundary, reduction->is_real());
    vectors = options.eigenfunctions ? reduction->extend(vectors) : Matrix(vectors(boundary, Eigen::all));
  }
  return result;
}

}  // namespace steklov
