#pragma once

#include "rim/rings.h"

// With a singular B a search by count has no bound on the spectrum, and stops at a search radius. Yet a
// pencil near one with a Jordan block at infinity has a huge finite eigenvalue: a Steklov problem near a
// Dirichlet resonance does.
namespace rim {

/// Carries a search by count on beyond its search radius, if it has one.
Findings widen_search_radius(Findings near, const Settings& settings, const SearchAtSize& search);

/// Balances a pencil whose entries are not known, and searches it. The unknowns without mass grow with |λ| in
/// an eigenvector, which makes far eigenvalues ill-conditioned; scaling them by |λ| restores the balance.
Findings search_with_massless_scaled(const Pencil& pencil, const Settings& settings, double rho);

}  // namespace rim
