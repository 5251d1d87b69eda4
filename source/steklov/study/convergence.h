#pragma once

#include "steklov/refinement/history.h"

namespace steklov {

/// The eigenvalues of a disk with constant n, for m = 0, 1, …, until they are left of `leftmost`.
std::vector<Complex> disk_eigenvalues(double radius, Complex k2n, double leftmost);

/// How the last cycle's eigenvalues have converged under global refinement. Those with one limit are judged
/// by their mean. The limits are the nearest of `exact`, or extrapolated if that is empty.
std::vector<Series> make_study(const History& history, const Cycle& last, const std::vector<Complex>& exact);

}  // namespace steklov
