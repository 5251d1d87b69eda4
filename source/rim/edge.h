#pragma once

#include <rim/region.h>

namespace rim {

/// Whether `value` is within `doubt` of the region's edge. An exactly real value is in no doubt about the
/// horizontal sides.
inline bool is_on_edge(const Region& region, std::complex<double> value, double doubt, bool is_exactly_real) {
  const Region sides = is_exactly_real ? Region{region.re_min, region.re_max, -2 * doubt, 2 * doubt} : region;
  return sides.distance_to_edge(value) <= doubt;
}

}  // namespace rim
