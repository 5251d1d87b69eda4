#include "steklov/condensation/symmetric_kernels.h"

#include <tbb/parallel_for.h>

#include <cstring>

namespace steklov {
namespace {

using rim::Form;

/// |Lᵢⱼ|² may exceed the scale of row i by this much: three digits may be lost.
constexpr double growth_limit = 1e3;
constexpr double smallest_pivot = 1e-12;
/// Up to this many columns, a call to BLAS costs more than it saves.
constexpr Index narrow = 8;

/// Complex numbers as pairs of doubles, in registers of whatever width the processor has.
template <int count>
struct Pack {
  // NOLINTNEXTLINE(modernize-use-using): an alias would drop the attributes
  typedef double Type __attribute__((vector_size(16 * count), aligned(8), may_alias));
};

/// y ← keep·y − Σₖ l(·, k)·l(0, k) on `count` rows from `row`, with two multiply-adds a term and one shuffle.
template <int count>
[[gnu::always_inline]] inline void update_rows(Complex* y, const Complex* l, Index stride, Index columns,
                                               Index row, bool keep) {
  using Type = typename Pack<count>::Type;
  Type by_real{};
  Type by_imaginary{};
  for (Index k = 0; k < columns; ++k, l += stride) {
    const Type x = *reinterpret_cast<const Type*>(l + row);
    by_real += x * l->real();
    by_imaginary += x * l->imag();
  }
  Type turned;  // i·by_imaginary
  if constexpr (count == 1) {
    turned = __builtin_shufflevector(-by_imaginary, by_imaginary, 1, 2);
  } else {
    turned = __builtin_shufflevector(-by_imaginary, by_imaginary, 1, 4, 3, 6);
  }
  Type* target = reinterpret_cast<Type*>(y + row);
  *target = (keep ? *target : Type{}) - by_real - turned;
}

[[gnu::always_inline]] inline void update_column(Complex* y, const Complex* l, Index stride, Index columns,
                                                 Index rows, bool keep) {
  Index row = 0;
  for (; row + 2 <= rows; row += 2) {
    update_rows<2>(y, l, stride, columns, row, keep);
  }
  if (row < rows) {
    update_rows<1>(y, l, stride, columns, row, keep);
  }
}

#if defined(__x86_64__) && !defined(__clang__)
#define STEKLOV_FOR_EACH_PROCESSOR [[gnu::target_clones("arch=x86-64-v3", "default")]]
#else
#define STEKLOV_FOR_EACH_PROCESSOR
#endif

/// 1/√z. Real z gives an exactly real or exactly imaginary root, so a real matrix has a real Schur complement.
inline Complex inverse_root(Complex z) {
  const double modulus = std::sqrt(z.real() * z.real() + z.imag() * z.imag());
  const double large = std::sqrt((modulus + std::abs(z.real())) / 2);
  const double small = z.imag() / (2 * large);
  return (z.real() >= 0 ? Complex(large, -small) : Complex(small, -large)) / modulus;
}

STEKLOV_FOR_EACH_PROCESSOR
Index factorize_narrow(Complex* panel, Index stride, Index rows, Index columns, const double* scales) {
  for (Index j = 0; j < columns; ++j) {
    Complex* column = panel + j * stride;
    update_column(column + j, panel + j, stride, j, rows - j, true);
    if (!(magnitude(column[j]) > smallest_pivot * scales[j])) {
      return j;
    }
    const Complex factor = inverse_root(column[j]);
    bool has_grown = false;
    for (Index i = j; i < rows; ++i) {
      const Complex entry = column[i] * factor;
      column[i] = entry;
      has_grown |= entry.real() * entry.real() + entry.imag() * entry.imag() > growth_limit * scales[i];
    }
    if (has_grown) {
      return j;
    }
  }
  return columns;
}

STEKLOV_FOR_EACH_PROCESSOR
void subtract_small_square(const Complex* l, Index l_stride, Index columns, Complex* c, Index c_stride, Index size,
                           bool accumulate) {
  for (Index j = 0; j < size; ++j) {
    update_column(c + j * c_stride + j, l + j, l_stride, columns, size - j, accumulate);
  }
}

/// Calls body(first, count) on pieces of a range, in tasks if the work of the whole is worth it.
template <typename Body>
void in_pieces(Index size, Index piece, double work, const Body& body) {
  if (work < 5e5 || size <= piece) {
    body(0, size);
    return;
  }
  const Index pieces = (size + piece - 1) / piece;
  tbb::parallel_for(
      Index{0}, pieces, [&](Index i) { body(i * size / pieces, (i + 1) * size / pieces - i * size / pieces); },
      tbb::simple_partitioner());
}

/// c ← beta·c − a·bᵀ
void subtract_product(const rim::ConstView& a, const rim::ConstView& b, double beta, rim::View c) {
  const double work = static_cast<double>(c.size()) * static_cast<double>(a.cols());
  in_pieces(c.rows(), std::max<Index>(128, (c.rows() + 3) / 4), work, [&](Index first, Index count) {
    rim::multiply_add(-1, Form::plain, a.middleRows(first, count), Form::transposed, b, beta, c.middleRows(first, count));
  });
}

}  // namespace

void subtract_square(const rim::ConstView& l, rim::View c, bool accumulate) {
  const Index size = c.rows();
  if (size * l.cols() <= 400 || l.cols() < 4) {
    subtract_small_square(l.data(), l.outerStride(), l.cols(), c.data(), c.outerStride(), size, accumulate);
    return;
  }
  const double beta = accumulate ? 1 : 0;
  const double work = static_cast<double>(c.size()) * static_cast<double>(l.cols()) / 2;
  in_pieces(size, 192, work, [&](Index first, Index count) {
    const Index below = size - first - count;
    const auto rows = l.middleRows(first, count);
    rim::subtract_symmetric_product(rows, beta, c.block(first, first, count, count));
    rim::multiply_add(-1, Form::plain, l.bottomRows(below), Form::transposed, rows, beta,
                      c.block(first + count, first, below, count));
  });
}

Index factorize_columns(rim::View panel, const double* scales) {
  const Index rows = panel.rows();
  const Index columns = panel.cols();
  if (columns <= narrow || panel.size() <= 600) {
    return factorize_narrow(panel.data(), panel.outerStride(), rows, columns, scales);
  }
  const Index left = (columns / 2 + 3) / 4 * 4;
  const Index right = columns - left;
  const Index stable = factorize_columns(panel.leftCols(left), scales);
  if (stable < left) {
    return stable;
  }
  const auto level = panel.block(left, 0, right, left);
  // Skipping the upper triangle of a small diagonal block is not worth a second call.
  const Index square = right > 64 ? right : 0;
  subtract_square(level.topRows(square), panel.block(left, left, square, square), true);
  subtract_product(panel.bottomLeftCorner(rows - left - square, left), level, 1,
                   panel.bottomRightCorner(rows - left - square, right));
  return left + factorize_columns(panel.bottomRightCorner(rows - left, right), scales + left);
}

void solve_symmetric(const rim::ConstView& l, rim::View columns) {
  rim::solve_lower(l, Form::plain, columns);
  rim::solve_lower(l, Form::transposed, columns);
}

void mirror_lower(Matrix& matrix) {
  constexpr Index tile = 32;
  const Index size = matrix.rows();
  tbb::parallel_for(Index{0}, size, tile, [&](Index first) {
    const Index last = std::min(first + tile, size);
    for (Index i = 0; i < last; ++i) {
      for (Index j = std::max(first, i + 1); j < last; ++j) {
        matrix(i, j) = matrix(j, i);
      }
    }
  });
}

}  // namespace steklov
