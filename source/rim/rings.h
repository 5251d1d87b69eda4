#pragma once

#include "rim/verification/verdict.h"

// No one balancing serves eigenvalues of very different sizes: beside a penalty row's 1e30, rounding
// swamps 1. So the plane is cut into square rings around 0, and each is searched in the pencil balanced for
// its size.
namespace rim {

/// The limit that validate() puts on a region.
constexpr double largest_size = 1e100;

/// Searches as the settings say, in the pencil balanced for eigenvalues of size ρ.
using SearchAtSize = std::function<Findings(const Settings&, double rho)>;

/// `core` is what has been found in the square of half width `radius`. Adds what the rings around it hold of
/// `region` or, for a count, of its part to the right of enough eigenvalues.
Findings search_rings(Findings core, double radius, const Region& region, const Settings& settings,
                      const SearchAtSize& search);

/// Leaves of a search by count what lies in the square of half width `radius`, so that rings can take over.
Findings within_core(Findings findings, double radius);

/// The part of a region in the square of this half width around 0. Empty if there is none.
std::optional<Region> within_square(const Region& region, double half_width);
/// The half width of the smallest square around 0 that holds a region.
double outer_half_width(const Region& region);

}  // namespace rim
