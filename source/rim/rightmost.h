#pragma once

#include "rim/accelerated_search.h"

namespace rim {

struct RightmostOutcome {
  /// Holds the wanted eigenvalues and was searched in full, up to `unresolved`.
  Region region;
  Boxes unresolved;
  /// B is singular, so the spectrum has no known bound and the search stopped at the region's far edges.
  bool is_truncated = false;
};

/// Finds the `count` eigenvalues of largest real part.
RightmostOutcome search_rightmost(Problem& problem, AcceleratedSearch& search, Index count);

}  // namespace rim
