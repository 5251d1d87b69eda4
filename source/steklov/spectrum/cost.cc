#include "steklov/spectrum/cost.h"

#include <cmath>

#include "rim/memory.h"
#include "steklov/text.h"

namespace steklov {
namespace {

/// The entries of a symmetric factor under nested dissection, with constants fitted to measured runs.
double factor_entries(const ProblemSize& size) {
  const double n = size.unknowns;
  return n * size.unknowns_per_cell +
         (size.dimension == 2 ? 5 * n * std::log2(n + 1) : 12 * std::pow(n, 4.0 / 3));
}

double bytes_needed(const ProblemSize& size, const SolveOptions& options, Route route) {
  const double mesh = size.cells * (size.dimension == 2 ? 350 : 900) + size.unknowns * 40;
  const double sparse_matrices = 250 * size.unknowns * size.unknowns_per_cell;
  switch (route) {
    case Route::sparse:
      return mesh + sparse_matrices + 2 * 16 * factor_entries(size);
    case Route::full:
      return mesh + sparse_matrices + 3 * 16 * factor_entries(size) + 16 * 200 * size.unknowns;
    default:
      return mesh + 3 * 16 * std::pow(size.boundary_unknowns + size.unknowns_per_cell, 2) +
             (options.eigenfunctions ? 16 * factor_entries(size) : 0);
  }
}

}  // namespace

ProblemSize::ProblemSize(const Mesh& mesh, unsigned refinements, unsigned extra_degree)
    : dimension(mesh.dimension()) {
  const auto count = static_cast<double>(mesh.n_cells());
  const double splits = std::exp2(std::min(refinements, 100U));
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell) {
    const double degree = mesh.degree(cell) + extra_degree;
    unknowns += degree * degree * (dimension == 3 ? degree : 1);
  }
  const double mean_degree = std::pow(unknowns / count, 1.0 / dimension);
  cells = count * std::pow(splits, dimension);
  unknowns *= cells / count / (mesh.has_triangles() ? 2 : 1);
  boundary_unknowns =
      static_cast<double>(mesh.n_boundary_faces()) * std::pow(splits * mean_degree, dimension - 1);
  unknowns_per_cell = std::pow(mean_degree + 1, dimension);
}

Route choose_route(const ProblemSize& /*size*/, const SolveOptions& options) {
  return options.route == Route::automatic ? Route::dense : options.route;
}

std::optional<std::string> memory_objection(const ProblemSize& size, const SolveOptions& options) {
  const double bytes = bytes_needed(size, options, choose_route(size, options));
  if (bytes <= rim::usable_memory() && size.unknowns < 2e9) {
    return std::nullopt;
  }
  return text("about ", size.unknowns, " unknowns, ", size.boundary_unknowns,
              " of them on the boundary, need about ", rim::format_bytes(bytes), " of memory, and ",
              rim::format_bytes(rim::usable_memory()), " are there");
}

std::optional<std::string> memory_objection(const Mesh& mesh, unsigned refinements,
                                            const SolveOptions& options, Scrutiny scrutiny) {
  return memory_objection(ProblemSize(mesh, refinements, scrutiny == Scrutiny::errors ? enrichment : 0),
                          options);
}

}  // namespace steklov
