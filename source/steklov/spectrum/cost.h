#pragma once

#include <steklov/spectrum/solve.h>

#include "steklov/discretization/element_family.h"

namespace steklov {

/// How large a discrete problem is, or would be. Counts are real numbers, since they may overflow any
/// integer.
struct ProblemSize {
  /// The size of the mesh after so many more global refinements.
  ProblemSize(const Mesh& mesh, const Problem& problem, unsigned refinements, unsigned extra_degree);

  unsigned dimension;
  Traits traits;
  bool has_edge_layers = false;
  bool is_replicated;
  int processes;
  /// The number of machines among which the processes are spread.
  int machines;
  /// The bytes of all processes together.
  double memory;
  double cells;
  double unknowns = 0;
  double boundary_unknowns;
  double unknowns_per_cell;
  double inner_unknowns_per_cell;
};

/// The estimated bytes of the mesh with its space, and of one factorization.
double mesh_bytes(const ProblemSize& size);
double factor_bytes(const ProblemSize& size);

/// Settles `PencilKind::automatic` before any work, by the quickest pencil that fits in memory and can do the
/// search.
PencilKind choose_pencil(const ProblemSize& size, const Space& space, const Problem& problem,
                         const SolveOptions& options);

/// About how long a solve with the options' pencil takes, on the two cores to which the model was fitted.
double modelled_seconds(const ProblemSize& size, const Space& space, const Problem& problem,
                        const SolveOptions& options);

/// The modelled seconds of the quicker of `dense` and `tree`, from the size alone.
double least_seconds(const ProblemSize& size, double eigenvalues, bool needs_bound);

/// A solve is refused for its size.
struct TooLarge : InputError {
  using InputError::InputError;
};

/// Why the problem cannot fit in memory, with the estimate. Empty if it can.
std::optional<std::string> memory_objection(const ProblemSize& size, const SolveOptions& options);

}  // namespace steklov
