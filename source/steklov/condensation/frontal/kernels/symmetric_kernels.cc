#include "steklov/condensation/frontal/kernels/symmetric_kernels.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>

#include "rim/support/simd.h"
#include "steklov/condensation/frontal/kernels/symmetric_update.h"

namespace steklov {
namespace {

using rim::Pack;

/// |Lᵢⱼ|² may exceed the scale of row i by this much: three digits may be lost.
constexpr double growth_limit = 1e3;
constexpr double smallest_pivot = 1e-12;
/// Up to this many columns, a blocked update costs more than it saves.
constexpr Index narrow = 8;
/// Up to this many, the updates are too small to share out, and the rows are shared out in slabs.
constexpr Index slab_columns = 64;
constexpr Index slab_rows = 384;

/// y ← factor·y on the rows first … last − 1. False if an entry has outgrown the scale of its row.
template <int width>
bool scale_column(Complex* y, Complex factor, Index first, Index last, const double* scales) {
  Pack<width> excess;
  for (; first + 2 * width <= last; first += 2 * width) {
    std::array<Pack<width>, 2> halves;
    for (const int half : {0, 1}) {
      Pack<width> times_i;
      halves[half].load(y + first + half * width);
      times_i.set_times_i(halves[half]);
      halves[half].parts = halves[half].parts * factor.real() + times_i.parts * factor.imag();
      halves[half].store(y + first + half * width);
    }
    Pack<width> real;
    Pack<width> imaginary;
    Pack<width> limit;
    Pack<width>::separate(halves[0], halves[1], real, imaginary);
    limit.load(scales + first);
    limit.parts = real.parts * real.parts + imaginary.parts * imaginary.parts - growth_limit * limit.parts;
    excess.parts = limit.parts > excess.parts ? limit.parts : excess.parts;  // the maximum, lane by lane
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

/// The rows below the leading square do not depend on each other. Each slab of them goes with a copy of it.
Index factorize_by_slabs(rim::View panel, const double* scales) {
  const Index columns = panel.cols();
  const Index below = panel.rows() - columns;
  const Matrix square = panel.topRows(columns).triangularView<Eigen::Lower>();
  std::vector<Index> stable((below + 2 * slab_rows - 1) / (2 * slab_rows) * 2);
  const auto slabs = static_cast<Index>(stable.size());
  tbb::parallel_for(Index{0}, slabs, [&](Index i) {
    const Index first = columns + below * i / slabs;
    const Index count = columns + below * (i + 1) / slabs - first;
    Matrix slab(columns + count, columns);
    slab << square, panel.middleRows(first, count);
    std::vector<double> own_scales(scales, scales + columns);
    own_scales.insert(own_scales.end(), scales + first, scales + first + count);
    stable[i] = factorize_columns(slab, own_scales.data());
    panel.middleRows(first, count) = slab.bottomRows(count);
    if (i == 0) {
      panel.topRows(columns).triangularView<Eigen::Lower>() = slab.topRows(columns);
    }
  });
  return *std::min_element(stable.begin(), stable.end());
}

/// y += matrix·x, for as many right-hand sides as a register holds.
template <int width>
void add_symmetric_product(const LowerTriangle& matrix, const Complex* x, Complex* y) {
  constexpr Index step = Batch::RowsAtCompileTime;
  for (Index j = 0, size = matrix.size(); j < size; ++j) {
    const Complex* column = matrix.column(j);
    Pack<width> own;
    Pack<width> times_i;
    own.load(x + j * step);
    times_i.set_times_i(own);
    Pack<width> by_real{own.parts * column[j].real()};
    Pack<width> by_imaginary{own.parts * column[j].imag()};
    for (Index i = j + 1; i < size; ++i) {
      Pack<width> other;
      other.load(x + i * step);
      by_real.parts += other.parts * column[i].real();
      by_imaginary.parts += other.parts * column[i].imag();
      other.parts = own.parts * column[i].real() + times_i.parts * column[i].imag();
      other.add_to(y + i * step);
    }
    times_i.set_times_i(by_imaginary);
    times_i.parts += by_real.parts;
    times_i.add_to(y + j * step);
  }
}

}  // namespace

Index factorize_columns(rim::View panel, const double* scales) {
  const Index rows = panel.rows();
  const Index columns = panel.cols();
  if (columns > narrow && columns <= slab_columns && rows - columns > slab_rows) {
    return factorize_by_slabs(panel, scales);
  }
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
