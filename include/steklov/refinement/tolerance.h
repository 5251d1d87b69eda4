#pragma once

#include <steklov/refinement/report.h>

namespace steklov {

/// What to reach, and where to give up.
struct Goal {
  /// The bound on the absolute error of every eigenvalue.
  double tolerance = 1e-8;
  unsigned max_cycles = 40;
  /// The limit on the unknowns. 0 stands for the program's limit: 2,000,000, or 300,000 with edge elements.
  unsigned max_unknowns = 0;
  /// The highest degree that may be used. In three dimensions it is at most 8.
  unsigned max_degree = 18;
  /// The bound on the error as a fraction of |λ|. Each eigenvalue has the wider of the two tolerances, so set
  /// the other to 0 for this alone.
  double relative_tolerance = 0;
};

/// The state after the last finished cycle or, if the goal was missed, after the best one.
struct Outcome {
  /// The eigenvalues that were asked for, with their estimates, are `report.cycles.back().eigenvalues`.
  Report report;
  /// The solution covers a wider region. `ReportedEigenvalue::source` leads to a row's eigenfunctions.
  std::optional<Solution> solution;
  /// Each cell's share in the errors.
  std::vector<double> indicators;
  bool was_interrupted = false;

  /// If false, `report.search.warnings` says why.
  bool is_success() const { return report.search.complete && report.goal_reached != false; }
};

/// Refines the mesh, which should be coarse, until the estimates meet the goal. Its degree is the least to be
/// used. A distributed mesh keeps its degree.
Outcome solve_to_tolerance(Mesh& mesh, const Problem& problem, const SolveOptions& options, const Goal& goal);

}  // namespace steklov
