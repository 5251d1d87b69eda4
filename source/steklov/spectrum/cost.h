#pragma once

#include <steklov/spectrum/solve.h>

#include "steklov/discretization/element_family.h"

namespace steklov {

/// How large a discrete problem is, or would be. Counts are real numbers, since they may overflow any
/// integer.
struct ProblemSize {
  /// The size of the mesh after so many more global refinements.
  ProblemSize(const Mesh& mesh, const Problem& problem, unsigned refinements, unsigned extra_degree);

  /// About the size of the same cells with another degree.
  ProblemSize with_degree(unsigned other) const;

  unsigned dimension;
  Traits traits;
  bool has_edge_layers = false;
  bool has_simplices;
  bool is_replicated;
  bool is_distributed;
  int processes;
  /// The number of machines among which the processes are spread.
  int machines;
  /// The bytes of all processes together.
  double memory;
  double cells;
  /// The mean degree, and the lowest of this process's cells.
  double degree;
  unsigned least_degree = std::numeric_limits<unsigned>::max();
  double unknowns = 0;
  double boundary_unknowns;
  double unknowns_per_cell;
  double inner_unknowns_per_cell;
  double boundary_faces;

 private:
  void count_unknowns(double mean_degree);
};

/// The estimated bytes of the mesh with its space, and of one factorization.
double mesh_bytes(const ProblemSize& size);
double factor_bytes(const ProblemSize& size);

/// Whether the two-level route is the one to take. It must find all eigenvalues from the right end of the
/// spectrum, where elimination finds only those in the region.
bool prefers_two_levels(const ProblemSize& size, double from_right, double in_region,
                        const SolveOptions& options);

/// Settles `PencilKind::automatic` before any work, by the quickest pencil that fits in memory and can do the
/// search.
PencilKind choose_pencil(const ProblemSize& size, const Space& space, const Problem& problem,
                         const SolveOptions& options);

/// The same among the pencils that eliminate.
PencilKind choose_elimination(const ProblemSize& size, const Space& space, const Problem& problem,
                              const SolveOptions& options);

/// About how many eigenvalues lie to the right of the search's left end.
double count_from_right(const Space& space, const Problem& problem, const rim::Settings& search);

/// About how long a solve with the options' pencil takes, on the two cores to which the model was fitted.
double modelled_seconds(const ProblemSize& size, const Space& space, const Problem& problem,
                        const SolveOptions& options);

/// The modelled seconds of the quicker of `dense` and `tree`, from the size alone.
double seconds_to_eliminate(const ProblemSize& size, double eigenvalues, bool by_count);
/// The modelled seconds of the quickest of `dense`, `tree` and `two_level`, from the size alone.
double least_seconds(const ProblemSize& size, double eigenvalues, const SolveOptions& options);

/// A solve is refused for its size.
struct TooLarge : InputError {
  using InputError::InputError;
};

/// Why the problem cannot fit in memory, with the estimate. Empty if it can.
std::optional<std::string> memory_objection(const ProblemSize& size, const SolveOptions& options);

}  // namespace steklov
