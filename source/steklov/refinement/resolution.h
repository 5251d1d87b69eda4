#pragma once

#include <rim/region.h>
#include <steklov/discretization/space.h>

namespace steklov {

/// The cells that are too large, for their degree, to carry the waves of the medium or the boundary layer of
/// the region's leftmost eigenfunctions. On such a mesh an eigenvalue may have no discrete counterpart at
/// all.
std::vector<std::size_t> find_coarse_cells(const Space& space, const Problem& problem,
                                           const rim::Region& region);

}  // namespace steklov
