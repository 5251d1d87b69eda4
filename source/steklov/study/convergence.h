#pragma once

#include "steklov/refinement/history.h"
#include "steklov/study/reference.h"

namespace steklov {

/// How the last cycle's eigenvalues have converged under global refinement. Those with one limit are measured
/// by their mean. A branch for which the reference has no limit is extrapolated.
std::vector<Series> make_study(const History& history, const Cycle& last, const Reference& reference);

}  // namespace steklov
