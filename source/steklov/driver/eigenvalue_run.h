#pragma once

#include <steklov/refinement/tolerance.h>

#include "steklov/driver/setup.h"

namespace steklov {

struct PlannedOutcome : Outcome {
  Plan plan;
};

using AfterCycle = std::function<void(const Outcome&, const Mesh&, const Plan&)>;

/// Makes the mesh and the plan, runs the cycles, and adds to each what the Output section asks for. The
/// report is in λ, whatever the sign in the file. `after_cycle` may be empty.
PlannedOutcome run_eigenproblem(const Setup& setup, const AfterCycle& after_cycle);

Report with_sign_of(const Setup& setup, const Report& report);

}  // namespace steklov
