#pragma once

#include "rim/support/linear_algebra.h"
#include "rim/support/simd.h"
#include "steklov/condensation/frontal/kernels/lower_triangle.h"

namespace steklov {

/// c ← c − l·l₁ᵀ on and below the diagonal, where l₁ is the first c.columns rows of l.
///
/// BLAS has no such product for a packed triangle, and spends four real products on a complex one. This takes
/// three, and one if l is real. If each column of l is real or imaginary, a real c stays exactly real.
void subtract_square(const rim::ConstView& l, const LowerView& c);

/// y ← y − Σₖ l(·, k)·l(0, k) on the rows from `row`, in packs of `width` and then narrower ones.
template <int width>
void update_column(Complex* y, const Complex* l, Index stride, Index columns, Index row, Index rows) {
  for (; row + width <= rows; row += width) {
    rim::Pack<width> by_real;
    rim::Pack<width> by_imaginary;
    rim::Pack<width> x;
    for (Index k = 0; k < columns; ++k) {
      x.load(l + k * stride + row);
      by_real.parts += x.parts * l[k * stride].real();
      by_imaginary.parts += x.parts * l[k * stride].imag();
    }
    x.set_times_i(by_imaginary);
    rim::Pack<width> result;
    result.load(y + row);
    result.parts -= by_real.parts + x.parts;
    result.store(y + row);
  }
  if constexpr (width > 1) {
    update_column<width / 2>(y, l, stride, columns, row, rows);
  }
}

}  // namespace steklov
