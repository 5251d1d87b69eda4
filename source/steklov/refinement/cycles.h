#pragma once

#include <steklov/refinement/tolerance.h>

#include "steklov/refinement/history.h"
#include "steklov/refinement/strategy.h"

namespace steklov {

/// Called after each cycle, while the mesh is the solution's. It may add to the report.
using CycleObserver = std::function<void(Outcome&, const Assessment&, const History&)>;

/// Solves, estimates and refines until the tolerance or a limit is reached. Once a cycle has finished, an
/// interrupt or a lack of memory ends the run of a single process with a warning, not with an exception.
Outcome run_cycles(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                   const Refinement& refinement, const CycleObserver& observer);

}  // namespace steklov
