#pragma once

#include "rim/algebra/partial_schur.h"
#include "rim/pencils/problem.h"

// A Krylov basis finds no more copies of an eigenvalue than its block has columns, and each round needs a
// long basis. At a shift right beside the value, two steps of subspace iteration give all copies at once.
namespace rim {

/// Adds the rest of this value's eigenspace to `found`. No other eigenvalue is known within `gap` of it. Adds
/// nothing if the iteration does not converge to rounding, as it does not for a Jordan block.
void complete_eigenspace(Problem& problem, Complex value, double gap, PartialSchur& found);

}  // namespace rim
