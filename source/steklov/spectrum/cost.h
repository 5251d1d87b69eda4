#pragma once

#include <steklov/spectrum/solve.h>

#include "steklov/discretization/element_family.h"

namespace steklov {

/// How large a discrete problem is, or would be. Counts are real numbers, since they may overflow any
/// integer.
struct ProblemSize {
  /// For the mesh after so many more global refinements.
  ProblemSize(const Mesh& mesh, const Problem& problem, unsigned refinements, unsigned extra_degree);

  unsigned dimension;
  Traits traits;
  bool has_sleeves = false;
  bool is_replicated;
  int processes;
  /// Among which they are spread.
  int machines;
  /// The bytes of all processes together.
  double memory;
  double cells;
  double unknowns = 0;
  double boundary_unknowns;
  double unknowns_per_cell;
  double inner_unknowns_per_cell;
};

/// Estimates, for the mesh with its space and for one factorization.
double mesh_bytes(const ProblemSize& size);
double factor_bytes(const ProblemSize& size);

/// Settles Route::automatic before any work: the quickest route that fits in memory and can do the search.
Route choose_route(const ProblemSize& size, const Space& space, const Problem& problem,
                   const SolveOptions& options);

/// About how long a solve by the options' route takes, on the two cores to which the model was fitted.
double modelled_seconds(const ProblemSize& size, const Space& space, const Problem& problem,
                        const SolveOptions& options);

/// The same for the quicker of `dense` and `tree`, from the size alone.
double least_seconds(const ProblemSize& size, double eigenvalues, bool needs_bound);

/// A solve is refused for its size.
struct TooLarge : InputError {
  using InputError::InputError;
};

/// Why the problem cannot fit in memory, with the estimate. Empty if it can.
std::optional<std::string> memory_objection(const ProblemSize& size, const SolveOptions& options);

}  // namespace steklov
