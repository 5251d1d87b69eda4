#include "steklov/spectrum/cost.h"

#include <rim/support/memory.h>

#include <cmath>

#include "steklov/base/text.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/team.h"
#include "steklov/spectrum/unit.h"

namespace steklov {
namespace {

/// The entries of a symmetric factor under nested dissection, with constants fitted to measured runs.
double factor_entries(const ProblemSize& size) {
  const double nodes = size.unknowns / size.traits.components;
  return size.unknowns * size.unknowns_per_cell +
         size.traits.components * size.traits.components *
             (size.dimension == 2 ? 5 * nodes * std::log2(nodes + 1) : 12 * std::pow(nodes, 4.0 / 3));
}

/// Of the boundary, and of the interfaces, which several processes gather with it.
double dense_unknowns(const ProblemSize& size) {
  const double cuts = size.dimension * (std::pow(size.processes, 1.0 / size.dimension) - 1);
  return size.boundary_unknowns +
         cuts * size.traits.components *
             std::pow(size.unknowns / size.traits.components, 1 - 1.0 / size.dimension);
}

double bytes_needed(const ProblemSize& size, const SolveOptions& options, Route route) {
  const double mesh = mesh_bytes(size) * (size.is_replicated ? size.processes : 1);
  const double sparse_matrices = 250 * size.unknowns * size.unknowns_per_cell;
  switch (route) {
    case Route::sparse:
      return mesh + sparse_matrices + 2 * factor_bytes(size);
    case Route::tree:
      // The skeleton has about six unknowns for each on the boundary.
      return mesh + (options.eigenfunctions ? 2 : 1.7) * factor_bytes(size) +
             16 * 400 * std::min(size.unknowns, 6 * size.boundary_unknowns);
    case Route::full:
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

}  // namespace

double mesh_bytes(const ProblemSize& size) {
  return size.cells * (size.dimension == 2 ? 350 : 900) + size.unknowns * 40;
}

double factor_bytes(const ProblemSize& size) {
  return 16 * factor_entries(size);
}

ProblemSize::ProblemSize(const Mesh& mesh, const Problem& problem, unsigned refinements,
                         unsigned extra_degree)
    : dimension(mesh.dimension()),
      traits(traits_of(problem, dimension)),
      is_replicated(mesh.is_replicated()),
      processes(solvers_of(mesh).size()) {
  const Team team = team_of(mesh);
  const std::size_t own_cells = mesh.n_cells();
  const double count = team.sum(static_cast<double>(own_cells));
  const double splits = std::exp2(std::min(refinements, 100U));
  for (std::size_t cell = 0; cell < own_cells; ++cell) {
    const double degree = mesh.degree(cell) + extra_degree;
    unknowns += degree * degree * (dimension == 3 ? degree : 1);
  }
  unknowns = team.sum(unknowns);
  const double mean_degree = std::pow(unknowns / count, 1.0 / dimension);
  cells = count * std::pow(splits, dimension);
  unknowns *= traits.components * cells / count / (mesh.has_triangles() ? 2 : 1);
  boundary_unknowns = traits.trace_components * team.sum(static_cast<double>(mesh.n_boundary_faces())) *
                      std::pow(splits * mean_degree, dimension - 1);
  unknowns_per_cell = traits.components * std::pow(mean_degree + 1, dimension);
  extent = 2 * radius_of(mesh);
  // The tightest machine sets the limit, since every process gets the same share of the work.
  const Team solvers = solvers_of(mesh);
  const int neighbours = solvers.neighbours();
  memory = -solvers.max(-rim::usable_memory(neighbours)) * processes;
  machines = static_cast<int>(std::lround(solvers.sum(1.0 / neighbours)));
}

Route choose_route(const ProblemSize& size, const SolveOptions& options, Route rival) {
  if (options.route != Route::automatic) {
    return options.route;
  }
  if (size.traits.has_dense_boundary_form) {
    return Route::dense;
  }
  const rim::Settings& search = options.search;

  const double dense_bytes = bytes_needed(size, options, Route::dense);
  const double rival_bytes = bytes_needed(size, options, rival);
  if (std::max(dense_bytes, rival_bytes) > size.memory) {
    return dense_bytes > rival_bytes ? rival : Route::dense;
  }
  // In three dimensions the boundary is a large share of every front. Leaving it out pays if one shift will
  // do.
  const bool few_shifts =
      search.method == rim::Method::accelerated && search.verification == rim::Verification::probe &&
      (search.count > 0 ? search.count < 30 : search.region.diameter() * size.extent < 12);
  if (rival == Route::tree && size.dimension == 3 && size.boundary_unknowns > 3000 && few_shifts) {
    return Route::tree;
  }
  // The dense pencil, with the interfaces, would burden the first process alone.
  if (rival == Route::tree && size.processes > 1 && dense_unknowns(size) > 2500 && few_shifts) {
    return Route::tree;
  }
  // Seconds on two cores for a few shifts, roughly: the dense route grows with the cube of the boundary, the
  // others with the entries of their factors and, in three dimensions, with the work on them.
  // Only the first process works on the dense pencil.
  const double dense_seconds = 4e-11 * size.processes * std::pow(dense_unknowns(size), 3);
  const double tree_seconds =
      0.2 + 8e-8 * factor_entries(size) +
      (size.dimension == 3 ? 1.5e-9 * size.traits.components * size.unknowns * size.unknowns : 0);
  return dense_seconds > (rival == Route::tree ? 1 : 5) * tree_seconds ? rival : Route::dense;
}

std::optional<std::string> memory_objection(const ProblemSize& size, const SolveOptions& options) {
  const double bytes = bytes_needed(size, options, choose_route(size, options));
  const std::string counts =
      text("about ", size.unknowns, " unknowns, ", size.boundary_unknowns, " of them on the boundary, ");
  if (bytes > size.memory) {
    return text(counts, "need about ", rim::format_bytes(bytes), " of memory, and ",
                rim::format_bytes(size.memory), " are there");
  }
  return size.unknowns < 2e9 ? std::nullopt : std::optional(counts + "are too many for 32-bit indices");
}

}  // namespace steklov
