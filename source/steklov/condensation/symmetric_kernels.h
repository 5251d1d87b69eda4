#pragma once

#include <steklov/matrix_types.h>

#include "rim/linear_algebra.h"

// Dense kernels for complex symmetric matrices, of which only the lower triangle is stored. Large ones are
// spread over tasks, so callers hold BLAS to one thread.
namespace steklov {

/// Factorizes the leading columns of a matrix as L·Lᵀ, without conjugates and without pivoting.
/// The backward error is ε|L||Lᵀ|, so a column is *stable* if its entries are small against the `scales` of
/// their rows. Returns the number of columns before the first unstable one; the rest is then garbage.
Index factorize_columns(rim::View panel, const double* scales);

/// The lower triangle of c ← c − l·lᵀ
void subtract_square(const rim::ConstView& l, rim::View c);

/// columns ← form(L)⁻¹·columns
void solve_triangle(const rim::ConstView& l, rim::Form form, rim::View columns);

/// An uninitialized matrix, on huge pages if it is large: touching small ones costs as much as filling them.
Matrix allocate(Index rows, Index columns);

/// Copies the lower triangle to the upper.
void mirror_lower(Matrix& matrix);

/// |Re z| + |Im z|
inline double magnitude(Complex z) {
  return std::abs(z.real()) + std::abs(z.imag());
}

}  // namespace steklov
