#pragma once

#include "rim/accelerated_search.h"

namespace rim {

struct DeterminantVerdict {
  /// Eigenvalues that the determinant counts and the search has not found. Empty if it gave no count.
  std::optional<long> missing;
  /// Where the counts differ.
  Boxes disputed;
};

/// Compares the search with the argument principle around the region, and searches on while they differ.
DeterminantVerdict verify_by_determinant(Problem& problem, AcceleratedSearch& search, const Region& region);

}  // namespace rim
