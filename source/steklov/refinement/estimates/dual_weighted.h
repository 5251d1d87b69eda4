#pragma once

#include <steklov/refinement/assessment.h>

namespace steklov {

/// The share of each cell (row) in the error of each of the enriched solution's listed eigenvalues (column),
/// summed over its multiplicity.
RealMatrix dual_weighted_shares(const Space& space, const Solution& enriched, const Problem& problem,
                                const std::vector<std::size_t>& entries);

}  // namespace steklov
