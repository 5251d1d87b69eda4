#pragma once

#include "steklov/study/recovery/descent.h"

namespace steklov {

/// Where descents should start, beside the guess: the best of many evenly spread points, but none near
/// another. `cost_at` is infinite where the constants are not valid. `earlier` counts the starts of earlier
/// calls, whose points are not tried again.
std::vector<Eigen::VectorXd> promising_starts(const std::vector<Unknown>& unknowns, unsigned count,
                                              unsigned earlier,
                                              const std::function<double(const Eigen::VectorXd&)>& cost_at);

}  // namespace steklov
