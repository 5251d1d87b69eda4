#pragma once

#include "rim/search/accelerated_search.h"

namespace rim {

/// The eigenvalues with a larger real part than the region's that a search has found, or whose Ritz values
/// have settled to a few digits in its probes. Each comes once, the nearest first. It costs no solve.
std::vector<Complex> seen_to_the_right(const Problem& problem, const AcceleratedSearch& search,
                                       const Region& region);

}  // namespace rim
