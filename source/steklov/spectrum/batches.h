#pragma once

#include <steklov/spectrum/solve.h>

namespace steklov {

/// Some of a solution's eigenspaces, side by side, at all DoFs.
struct EigenfunctionBatch {
  /// The entries first … last − 1 of the spectrum.
  std::size_t first;
  std::size_t last;
  Matrix functions;
};

/// Throws ParameterError for a search that no mesh of this kind can answer.
void check_search(const Mesh& mesh, const Problem& problem, const SolveOptions& options);

/// Like `solve`, but it shows all eigenfunctions to `visit`, a few at a time, whether or not the options keep
/// them. The memory for hundreds of them takes longer to obtain than they take to compute.
///
/// `lower` may have the eigenfunctions of the same search with lower degrees on this mesh, for the two-level
/// route to start from.
Solution solve_and_visit(const Mesh& mesh, const Problem& problem, const SolveOptions& options,
                         const std::function<void(const Solution&, const EigenfunctionBatch&)>& visit,
                         const Solution* lower = nullptr);

}  // namespace steklov
