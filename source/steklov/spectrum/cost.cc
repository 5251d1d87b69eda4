// What a solve will take, in bytes and in seconds, from the counts of nested dissection.
#include "steklov/spectrum/cost.h"

#include <cmath>

#include "rim/support/memory.h"
#include "steklov/base/text.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/communicators.h"
#include "steklov/mesh/cut/cut_mesh.h"
#include "steklov/spectrum/two_level/cost.h"
#include "steklov/spectrum/weyl.h"

namespace steklov {
namespace {

/// The entries of a symmetric factor under nested dissection, above the cells: O(N log N) in the plane and
/// O(N^(4/3)) in space (George, SIAM J. Numer. Anal. 10, 1973). Edge layers add many cells and short
/// separators.
double separator_entries(const ProblemSize& size) {
  const double nodes = size.unknowns / size.traits.components;
  return size.traits.components * size.traits.components *
         (size.dimension == 2 ? 5 * nodes * std::log2(nodes + 1)
                              : (size.has_edge_layers ? 5 : 12) * std::pow(nodes, 4.0 / 3));
}

/// Of a solid cell's interior the tree keeps only the map from the values on its faces.
double tree_bytes(const ProblemSize& size) {
  const double inner = size.inner_unknowns_per_cell;
  return size.dimension == 2
             ? factor_bytes(size)
             : 16 * (size.cells * inner * (size.unknowns_per_cell - inner) + separator_entries(size));
}

/// The unknowns on a cut through the middle of the domain.
double separator(const ProblemSize& size) {
  return size.traits.components * std::pow(size.unknowns / size.traits.components, 1 - 1.0 / size.dimension);
}

/// The unknowns of the boundary, and of the interfaces, which several processes gather with it.
double dense_unknowns(const ProblemSize& size) {
  const double cuts = size.dimension * (std::pow(size.processes, 1.0 / size.dimension) - 1);
  return size.boundary_unknowns + cuts * separator(size);
}

double bytes_needed(const ProblemSize& size, const SolveOptions& options, PencilKind pencil_kind) {
  const double mesh = mesh_bytes(size) * (size.is_replicated ? size.processes : 1);
  const double sparse_matrices = 250 * size.unknowns * size.unknowns_per_cell;
  switch (pencil_kind) {
    case PencilKind::sparse:
      return mesh + sparse_matrices + 2 * factor_bytes(size);
    case PencilKind::tree:
      // The skeleton has about six unknowns for each on the boundary.
      return mesh + (options.eigenfunctions ? 2 : 1.7) * tree_bytes(size) +
             16 * 400 * std::min(size.unknowns, 6 * size.boundary_unknowns);
    case PencilKind::two_level:
      return mesh + two_level_bytes(size, std::max(options.search.count, 10U));
    case PencilKind::full:
      return mesh + sparse_matrices + 3 * factor_bytes(size) + 16 * 200 * size.unknowns;
    default:
      // The first process has the dense matrices, so its machine must hold them. Every process has B.
      return mesh + size.machines * 3 * 16 * std::pow(dense_unknowns(size) + size.unknowns_per_cell, 2) +
             (size.traits.has_dense_boundary_form
                  ? size.processes * 3 * 12 * std::pow(size.boundary_unknowns, 2)
                  : 0) +
             (options.eigenfunctions ? factor_bytes(size) : 0);
  }
}

/// The seconds on two cores, for `dense`, `tree` or `two_level`. The benchmark `costs` fits the constants.
/// Both pencils eliminate the cells' interiors once. The dense one then merges all fronts once, and the tree
/// does so for each shift.
double seconds_needed(const ProblemSize& size, PencilKind pencil_kind, double eigenvalues, bool by_count) {
  if (pencil_kind == PencilKind::two_level) {
    const ProblemSize start = size.with_degree(1);
    constexpr double of_aggregates = 0.5;
    // The coarse space's factorization takes a tenth of the time of a search in it.
    return two_level_seconds(size, eigenvalues) +
           (starts_from_aggregates(size, eigenvalues)
                ? of_aggregates
                : seconds_to_eliminate(start, eigenvalues, true) +
                      seconds_to_eliminate(size.with_degree(coarse_degree(size)), 0, true) / 10);
  }
  const double b = size.boundary_unknowns;
  const double s = separator(size);
  const double of_cells = size.unknowns * (1.1e-6 + 1.3e-8 * size.unknowns_per_cell);
  const double shifts = 1 + eigenvalues / 20;
  // A search by count first bounds the spectrum, by factorizations too.
  if (pencil_kind == PencilKind::tree) {
    return of_cells + (by_count ? 2 : 1) * shifts * (0.011 + 1.6e-5 * b + s * s * (4.9e-7 + 8.1e-10 * s));
  }
  const double on_first_process =
      b * b * (3.3e-11 * s + (by_count ? 1.5 : 1) * shifts * (6.7e-8 + 3.4e-12 * b));
  return of_cells + 1.6e-9 * s * s * s + size.processes * on_first_process;
}

/// This is a ratio of times. MUMPS works on the whole sparse matrix, and factorizes once more for the
/// products.
constexpr double sparse_over_tree = 10;

double expected_count(const Space& space, const Problem& problem, const rim::Settings& search) {
  // Weyl's law counts to the left of 0. The part of a region to the right is taken to hold as many more.
  const double beyond = std::max(0.0, search.region.re_max);
  return search.count > 0 ? search.count
                          : weyl_count(space, problem,
                                       {search.region.re_min - beyond, search.region.re_max - beyond, 0, 0});
}

/// Whether the pencil is still to be settled for each mesh.
bool is_open(PencilKind pencil_kind) {
  return pencil_kind == PencilKind::automatic || pencil_kind == PencilKind::two_level;
}

/// `dense`, or its rival if that takes less memory.
PencilKind leaner_pencil(const ProblemSize& size, const SolveOptions& options, PencilKind rival) {
  return bytes_needed(size, options, rival) < bytes_needed(size, options, PencilKind::dense)
             ? rival
             : PencilKind::dense;
}

}  // namespace

double seconds_to_eliminate(const ProblemSize& size, double eigenvalues, bool by_count) {
  return std::min(seconds_needed(size, PencilKind::dense, eigenvalues, by_count),
                  seconds_needed(size, PencilKind::tree, eigenvalues, by_count));
}

double mesh_bytes(const ProblemSize& size) {
  return size.cells * (size.dimension == 2 ? 350 : 900) + size.unknowns * 40;
}

double factor_bytes(const ProblemSize& size) {
  return 16 * (size.unknowns * size.unknowns_per_cell + separator_entries(size));
}

ProblemSize::ProblemSize(const Mesh& mesh, const Problem& problem, unsigned refinements,
                         unsigned extra_degree)
    : dimension(mesh.dimension()),
      traits(traits_of(problem, dimension)),
      has_simplices(mesh.has_triangles()),
      is_replicated(mesh.is_replicated()),
      is_distributed(mesh.is_distributed()),
      processes(solve_communicator_of(mesh).size()) {
  const Communicator communicator = communicator_of(mesh);
  has_edge_layers = mesh.curved_cells().cut && mesh.curved_cells().cut->has_slender_cells;
  const std::size_t own_cells = mesh.n_cells();
  const double count = communicator.sum(static_cast<double>(own_cells));
  const double splits = std::exp2(std::min(refinements, 100U));
  double cubes = 0;
  for (std::size_t cell = 0; cell < own_cells; ++cell) {
    const unsigned own = mesh.degree(cell) + extra_degree;
    cubes += own * own * (dimension == 3 ? own : 1);
    least_degree = std::min(least_degree, own);
  }
  cells = count * std::pow(splits, dimension);
  boundary_faces =
      communicator.sum(static_cast<double>(mesh.n_boundary_faces())) * std::pow(splits, dimension - 1);
  count_unknowns(std::pow(communicator.sum(cubes) / count, 1.0 / dimension));
  // The tightest machine sets the limit, since every process gets the same share of the work.
  const Communicator solvers = solve_communicator_of(mesh);
  const int neighbours = solvers.neighbours();
  memory = -solvers.max(-rim::usable_memory(neighbours)) * processes;
  machines = static_cast<int>(std::lround(solvers.sum(1.0 / neighbours)));
}

void ProblemSize::count_unknowns(double mean_degree) {
  degree = mean_degree;
  unknowns = traits.components * cells * std::pow(degree, dimension);
  boundary_unknowns = traits.trace_components * boundary_faces * std::pow(degree, dimension - 1);
  unknowns_per_cell = traits.components * std::pow(degree + 1, dimension);
  inner_unknowns_per_cell = traits.components * std::pow(degree - 1, dimension);
  // The reference cube holds d! simplices, and on their coarse meshes the boundary's nodes count too.
  if (has_simplices) {
    const auto nodes = [&](double of_degree) {
      return of_degree < 0
                 ? 0
                 : (of_degree + 1) * (of_degree + 2) / 2 * (dimension == 3 ? (of_degree + 3) / 3 : 1);
    };
    boundary_unknowns /= dimension - 1;
    unknowns = unknowns / (dimension * (dimension - 1)) + boundary_unknowns / 2;
    unknowns_per_cell = traits.components * nodes(std::round(degree));
    inner_unknowns_per_cell = traits.components * nodes(std::round(degree) - dimension - 1);
  }
}

ProblemSize ProblemSize::with_degree(unsigned other) const {
  ProblemSize size = *this;
  size.least_degree = other;
  size.count_unknowns(other);
  return size;
}

double count_from_right(const Space& space, const Problem& problem, const rim::Settings& search) {
  return search.count > 0 ? search.count : weyl_count(space, problem, {search.region.re_min, 0, 0, 0});
}

bool prefers_two_levels(const ProblemSize& size, double from_right, double in_region,
                        const SolveOptions& options) {
  if (!is_open(options.pencil_kind) || !allows_two_levels(size, options.search)) {
    return false;
  }
  const double seconds = seconds_to_eliminate(size, in_region, options.search.needs_bound());
  constexpr double short_solve = 0.3;  // elimination gives more digits, which are worth that long
  return options.pencil_kind == PencilKind::two_level ||
         (two_level_bytes(size, from_right) < size.memory &&
          (bytes_needed(size, options, leaner_pencil(size, options, PencilKind::tree)) > size.memory ||
           seconds_needed(size, PencilKind::two_level, from_right, true) + short_solve < seconds));
}

PencilKind choose_pencil(const ProblemSize& size, const Space& space, const Problem& problem,
                         const SolveOptions& options) {
  if (!is_open(options.pencil_kind)) {
    return options.pencil_kind;
  }
  const rim::Settings& search = options.search;
  if (allows_two_levels(size, search) &&
      prefers_two_levels(size, count_from_right(space, problem, search),
                         expected_count(space, problem, search), options)) {
    return PencilKind::two_level;
  }
  return choose_elimination(size, space, problem, options);
}

PencilKind choose_elimination(const ProblemSize& size, const Space& space, const Problem& problem,
                              const SolveOptions& options) {
  constexpr double short_boundary = 400;  // its dense pencil takes a hundredth of a second
  const bool fits_densely = bytes_needed(size, options, PencilKind::dense) <= size.memory;
  if (fits_densely && size.boundary_unknowns < short_boundary) {
    return PencilKind::dense;
  }
  const rim::Settings& search = options.search;
  if (size.traits.has_dense_boundary_form && search.needs_bound()) {  // on unfolded cells no wedge is known
    return PencilKind::dense;
  }
  const double eigenvalues = expected_count(space, problem, search);
  const auto beats_dense = [&](PencilKind rival, double handicap) {
    if (!fits_densely || bytes_needed(size, options, rival) > size.memory) {
      return leaner_pencil(size, options, rival) == rival;
    }
    return handicap * seconds_needed(size, PencilKind::tree, eigenvalues, search.needs_bound()) <
           seconds_needed(size, PencilKind::dense, eigenvalues, search.needs_bound());
  };
  // The fit's own error. The dense pencil suffers less if more shifts are needed.
  constexpr double doubt = 1.2;
  if (!beats_dense(PencilKind::tree, doubt)) {
    return PencilKind::dense;
  }
  // The tree pencil finds out where the spectrum ends only below a resonance.
  if (!search.needs_bound() || search.enclosure || is_below_resonance(space, problem, 1)) {
    return PencilKind::tree;
  }
  if (is_below_resonance(space, problem)) {
    constexpr double steep_over_flat = 6;  // a steep wedge takes that many more shifts and solves
    return beats_dense(PencilKind::tree, steep_over_flat) ? PencilKind::tree : PencilKind::dense;
  }
  return beats_dense(PencilKind::sparse, sparse_over_tree) ? PencilKind::sparse : PencilKind::dense;
}

double modelled_seconds(const ProblemSize& size, const Space& space, const Problem& problem,
                        const SolveOptions& options) {
  // Weyl's law takes a pass over the boundary, which a short solve would feel.
  constexpr double small_size = 1e4;
  const double eigenvalues = size.unknowns < small_size ? 0 : expected_count(space, problem, options.search);
  const bool is_sparse = options.pencil_kind == PencilKind::sparse || options.pencil_kind == PencilKind::full;
  return (is_sparse ? sparse_over_tree : 1) *
         seconds_needed(size, is_sparse ? PencilKind::tree : options.pencil_kind, eigenvalues,
                        options.search.needs_bound());
}

double least_seconds(const ProblemSize& size, double eigenvalues, const SolveOptions& options) {
  return prefers_two_levels(size, eigenvalues, eigenvalues, options)
             ? seconds_needed(size, PencilKind::two_level, eigenvalues, true)
             : seconds_to_eliminate(size, eigenvalues, options.search.needs_bound());
}

std::optional<std::string> memory_objection(const ProblemSize& size, const SolveOptions& options) {
  double bytes = bytes_needed(
      size, options,
      is_open(options.pencil_kind) ? leaner_pencil(size, options, PencilKind::tree) : options.pencil_kind);
  if (is_open(options.pencil_kind) && allows_two_levels(size, options.search)) {
    bytes = std::min(bytes, bytes_needed(size, options, PencilKind::two_level));
  }
  const std::string counts =
      text("about ", size.unknowns, " unknowns, ", size.boundary_unknowns, " of them on the boundary, ");
  if (bytes > size.memory) {
    return text(counts, "need about ", rim::format_bytes(bytes), " of memory, and ",
                rim::format_bytes(size.memory), " are there");
  }
  return size.unknowns < 2e9 ? std::nullopt : std::optional(counts + "are too many for 32-bit indices");
}

}  // namespace steklov
