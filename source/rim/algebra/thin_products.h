#pragma once

#include "rim/support/linear_algebra.h"

// Products of a tall matrix with a few columns. They read the matrix once, where zgemm would first copy it,
// and they sum in an order that does not depend on the number of threads.
namespace rim {

constexpr Index thin_columns = 4;

/// c += a·b
void add_thin_product(const ConstView& a, const ConstView& b, View c);
/// aᵀ·b, or aᴴ·b with `conjugate`.
Matrix thin_inner_product(const ConstView& a, const ConstView& b, bool conjugate);

}  // namespace rim
