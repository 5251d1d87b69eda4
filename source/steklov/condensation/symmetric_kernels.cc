#include "steklov/condensation/symmetric_kernels.h"

#include <array>

#include "rim/simd.h"
#include "steklov/condensation/symmetric_update.h"

namespace steklov {
namespace {

using rim::Pack;

/// |Lᵢⱼ|² may exceed the scale of row i by this much: three digits may be lost.
constexpr double growth_limit = 1e3;
constexpr double smallest_pivot = 1e-12;
/// Up to this many columns, a blocked update costs more than it saves.
constexpr Index narrow = 8;

/// y ← factor·y on the rows first … last − 1. False if an entry has outgrown the scale of its row.
template <int width>
bool scale_column(Complex* y, Complex factor, Index first, Index last, const double* scales) {
  Pack<width> excess;
  for (; first + 2 * width <= last; first += 2 * width) {
    std::array<Pack<width>, 2> halves;
    for (const int half : {0, 1}) {
      Pack<width> turned;
      halves[half].load(y + first + half * width);
      turned.turn(halves[half]);
      halves[half].parts = halves[half].parts * factor.real() + turned.parts * factor.imag();
      halves[half].store(y + first + half * width);
    }
    Pack<width> real;
    Pack<width> imaginary;
    Pack<width> limit;
    Pack<width>::separate(halves[0], halves[1], real, imaginary);
    limit.load(scales + first);
    limit.parts = real.parts * real.parts + imaginary.parts * imaginary.parts - growth_limit * limit.parts;
    excess.parts = limit.parts > excess.parts ? limit.parts : excess.parts;
  }
  bool is_stable = excess.total(1) == 0;
  for (; first < last; ++first) {
    const Complex entry = y[first] *= factor;
    is_stable &= !(entry.real() * entry.real() + entry.imag() * entry.imag() > growth_limit * scales[first]);
  }
  return is_stable;
}

/// 1/√z. Real z gives an exactly real or exactly imaginary root, so a real matrix has a real Schur
/// complement.
inline Complex inverse_root(Complex z) {
  const double modulus = std::sqrt(z.real() * z.real() + z.imag() * z.imag());
  const double large = std::sqrt((modulus + std::abs(z.real())) / 2);
  const double small = z.imag() / (2 * large);
  return (z.real() >= 0 ? Complex(large, -small) : Complex(small, -large)) / modulus;
}

template <int width>
Index factorize_narrow(Complex* panel, Index stride, Index rows, Index columns, const double* scales) {
  for (Index j = 0; j < columns; ++j) {
    Complex* column = panel + j * stride;
    update_column<width>(column + j, panel + j, stride, j, 0, rows - j);
    if (!(magnitude(column[j]) > smallest_pivot * scales[j]) ||
        !scale_column<width>(column, inverse_root(column[j]), j, rows, scales)) {
      return j;
    }
  }
  return columns;
}

/// y += matrix·x, for as many right-hand sides as a register holds.
template <int width>
void add_symmetric_product(const LowerTriangle& matrix, const Complex* x, Complex* y) {
  constexpr Index step = Batch::RowsAtCompileTime;
  for (Index j = 0, size = matrix.size(); j < size; ++j) {
    const Complex* column = matrix.column(j);
    Pack<width> own;
    Pack<width> turned;
    own.load(x + j * step);
    turned.turn(own);
    Pack<width> by_real{own.parts * column[j].real()};
    Pack<width> by_imaginary{own.parts * column[j].imag()};
    for (Index i = j + 1; i < size; ++i) {
      Pack<width> other;
      other.load(x + i * step);
      by_real.parts += other.parts * column[i].real();
      by_imaginary.parts += other.parts * column[i].imag();
      other.parts = own.parts * column[i].real() + turned.parts * column[i].imag();
      other.add_to(y + i * step);
    }
    turned.turn(by_imaginary);
    turned.parts += by_real.parts;
    turned.add_to(y + j * step);
  }
}

}  // namespace

Index factorize_columns(rim::View panel, const double* scales) {
  const Index rows = panel.rows();
  const Index columns = panel.cols();
  if (columns <= narrow || panel.size() <= 600) {
    return rim::with_widest_vectors([&](auto width) {
      return factorize_narrow<width>(panel.data(), panel.outerStride(), rows, columns, scales);
    });
  }
  const Index left = (columns / 2 + narrow - 1) / narrow * narrow;
  const Index right = columns - left;
  const Index stable = factorize_columns(panel.leftCols(left), scales);
  if (stable < left) {
    return stable;
  }
  subtract_square(panel.bottomLeftCorner(rows - left, left),
                  {&panel(left, left), rows - left, right, panel.outerStride(), false});
  return left + factorize_columns(panel.bottomRightCorner(rows - left, right), scales + left);
}

Batch symmetric_product(const LowerTriangle& matrix, const Batch& x) {
  Batch y = Batch::Zero(x.rows(), x.cols());
  rim::with_widest_vectors([&](auto width) {
    for (Index side = 0; side < x.rows() && x.cols() > 0; side += width) {
      add_symmetric_product<width>(matrix, x.data() + side, y.data() + side);
    }
  });
  return y;
}

}  // namespace steklov
