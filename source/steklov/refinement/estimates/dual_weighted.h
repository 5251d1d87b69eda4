#pragma once

#include <steklov/refinement/assessment.h>

#include "steklov/refinement/estimates/accuracy.h"

namespace steklov {

/// The share of each cell (row) in the error of each of the enriched solution's listed eigenvalues (column),
/// summed over its multiplicity.
RealMatrix dual_weighted_shares(const Space& space, const Solution& enriched, const Problem& problem,
                                const std::vector<std::size_t>& entries);

/// For each cell, the energy of what the wanted eigenfunctions have gained over those of a lower degree, in
/// the weights of the tolerance. The sum is about the step of the eigenvalues. The elements are nodal, of one
/// degree.
std::vector<double> last_step_energies(const Assessment& assessment, const Solution& before,
                                       const Problem& problem, const Accuracy& accuracy);

}  // namespace steklov
