#pragma once

#include <steklov/spectrum/source_problem.h>

#include "steklov/refinement/loop.h"
#include "steklov/refinement/strategy.h"

// Each cycle solves with two degrees, p and p + 2. The difference of the traces estimates the error of the
// second in L², and the difference within each cell shows where to refine.
namespace steklov {

struct SourceOutcome {
  /// The warning of a run that has ended short of its tolerance.
  std::optional<std::string> shortfall;
  /// The tolerance is met, or is the default one and has been missed by an acceptable error.
  bool is_success = true;
  /// The last cycle's estimate, over the norm of its trace.
  double relative_error = 0;
};

/// Refines the mesh until the trace meets the refinement's tolerance. `on_cycle` sees each solution and its
/// estimate.
SourceOutcome solve_source_to_tolerance(Mesh& mesh, const Problem& problem, const NeumannData& data,
                                        const Refinement& refinement, const Progress& progress,
                                        const std::function<void(const SourceSolution&, double)>& on_cycle);

}  // namespace steklov
