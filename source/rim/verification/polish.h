#pragma once

#include "rim/verification/clusters.h"

namespace rim {

/// Turns the clusters that may lie in the region into eigenvalues with vectors, residuals and error bounds.
std::vector<Eigenvalue> polish(Problem& problem, const PartialSchur& found,
                               const std::vector<Cluster>& clusters, const Region& region);

}  // namespace rim
