#pragma once

#include "rim/search/accelerated_search.h"

namespace rim {

/// Widens a region that has been cleared, as `Settings::neighbours_of` asks, and clears what it adds. Returns
/// the boxes that could not be cleared.
Boxes search_to_neighbours(Problem& problem, AcceleratedSearch& search, Region& region);

}  // namespace rim
