#pragma once

#include <vector>

// Dörfler's marking (SIAM J. Numer. Anal. 33, 1996): the fewest cells that hold a share of the indicators'
// sum.
namespace steklov {

/// Cells that symmetry makes equal are taken together.
std::vector<bool> bulk_of(const std::vector<double>& indicators, double share);

}  // namespace steklov
