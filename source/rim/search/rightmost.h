#pragma once

#include "rim/search/accelerated_search.h"

namespace rim {

/// With a singular B, how far one search goes, in units of ‖A‖/‖B‖. It is no round number, since it may be a
/// cut.
constexpr double first_search_radius = 31.4159;

struct RightmostOutcome {
  /// This region holds the wanted eigenvalues and was searched in full, up to `unresolved`.
  Region region;
  Boxes unresolved;
  /// B is singular, so the spectrum has no known bound and the search stopped at this size.
  std::optional<double> search_radius;
};

/// A bound on |λ| by power iteration with B⁻¹A ≈ −σ(A − σB)⁻¹A at a huge σ. Empty if B is singular.
std::optional<double> spectral_bound(Problem& problem);

struct BoundedRegion {
  Region region;
  /// Set if the region ends at this size for want of a bound.
  std::optional<double> search_radius;
};

/// The settings' region, cut down to where the spectrum lies in the directions in which it is unbounded.
BoundedRegion bound_region(Problem& problem);

/// Finds the `count` eigenvalues of largest real part, in the whole plane or within a region.
RightmostOutcome search_rightmost(Problem& problem, AcceleratedSearch& search, Index count,
                                  const std::optional<Region>& within);

}  // namespace rim
