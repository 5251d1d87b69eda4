#pragma once

#include "rim/pencils/problem.h"

namespace rim {

/// The number of eigenvalues inside the contour minus the number of `known` values inside it: the winding
/// number of det(A − zB)/∏(z − known). The division smooths the phase, and the count stays exact whatever the
/// known values are. Empty if the phase could not be followed. Throws InputError for a pencil that gives no
/// determinants.
std::optional<long> count_missing(Problem& problem, const Region& contour, const Vector& known);

}  // namespace rim
