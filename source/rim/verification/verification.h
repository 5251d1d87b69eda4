#pragma once

#include "rim/search/accelerated_search.h"

namespace rim {

/// Rounding can carry an ill-conditioned eigenvalue over the edge of the cleared area, or a part of the ring
/// into which it scatters a Jordan block. Searches around every error disc that comes near the edge, and
/// returns the boxes that it could not clear.
Boxes clear_error_discs(Problem& problem, AcceleratedSearch& search, const Region& area);

struct DeterminantVerdict {
  /// Eigenvalues that the determinant counts and the search has not found. Empty if it gave no count.
  std::optional<long> missing;
  /// Where the counts differ.
  Boxes disputed;
};

/// Compares the search with the argument principle around the region, and searches on while they differ.
DeterminantVerdict verify_by_determinant(Problem& problem, AcceleratedSearch& search, const Region& region);

}  // namespace rim
