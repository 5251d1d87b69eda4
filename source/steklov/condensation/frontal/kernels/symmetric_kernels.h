#pragma once

#include <steklov/matrix_types.h>

#include "rim/support/linear_algebra.h"
#include "steklov/condensation/frontal/kernels/lower_triangle.h"
#include "steklov/condensation/frontal/kernels/substitution.h"

// Dense kernels for complex symmetric matrices, of which only the lower triangle is used.
namespace steklov {

/// Factorizes the leading columns of a matrix as L·Lᵀ, without conjugates and without pivoting.
/// The backward error is ε|L||Lᵀ|, so a column is *stable* if its entries are small against the `scales` of
/// their rows. Returns the number of columns before the first unstable one; the rest is then garbage.
Index factorize_columns(rim::View panel, const double* scales);

Batch symmetric_product(const LowerTriangle& matrix, const Batch& x);

/// |Re z| + |Im z|
inline double magnitude(Complex z) {
  return std::abs(z.real()) + std::abs(z.imag());
}

}  // namespace steklov
