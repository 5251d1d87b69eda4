#pragma once

#include "steklov/refinement/history.h"

namespace steklov {

/// How the last cycle's eigenvalues have converged under global refinement. Those with one limit are measured
/// by their mean. The limits are the nearest of `exact`, or extrapolated if that is empty.
std::vector<Series> make_study(const History& history, const Cycle& last, const std::vector<Complex>& exact);

}  // namespace steklov
