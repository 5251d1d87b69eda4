#pragma once

#include "rim/pencils/problem.h"

namespace rim {

struct PlainOutcome {
  /// One box per eigenvalue: the hull of the smallest live boxes that touch.
  std::vector<Region> boxes;
  /// False if rounding noise kept so many boxes alive that the bisection was given up.
  bool reached_precision = true;
};

/// RIM as published: the twice-projected indicator, and bisection until the boxes are as small as d0.
PlainOutcome plain_search(Problem& problem, const Region& region);

}  // namespace rim
