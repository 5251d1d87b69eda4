#pragma once

#include "steklov/refinement/strategy.h"
#include "steklov/study/scattering/simulation.h"

namespace steklov {

/// Refines the surroundings' mesh until two simulations in a row agree to the tolerance. Each step gains a
/// factor of 4 at least, also at corners, so their difference bounds the error of the second. `on_cycle` sees
/// each.
Simulated simulate_to_tolerance(Surroundings& surroundings, const Scattering& scattering,
                                const Refinement& refinement, const Progress& progress,
                                const std::function<void(const Simulated&)>& on_cycle);

}  // namespace steklov
