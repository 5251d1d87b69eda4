#include "steklov/condensation/symmetric_kernels.h"

#include <sys/mman.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <memory>

#include "rim/simd.h"

namespace steklov {
namespace {

using rim::Form;
using rim::Pack;

/// |Lᵢⱼ|² may exceed the scale of row i by this much: three digits may be lost.
constexpr double growth_limit = 1e3;
constexpr double smallest_pivot = 1e-12;
/// Up to this many columns, a call to BLAS costs more than it saves.
constexpr Index narrow = 8;

/// y ← y − Σₖ l(·, k)·l(0, k) on the rows from `row`, in packs of `width` and then narrower ones.
template <int width>
void update_column(Complex* y, const Complex* l, Index stride, Index columns, Index row, Index rows) {
  for (; row + width <= rows; row += width) {
    Pack<width> by_real;
    Pack<width> by_imaginary;
    Pack<width> x;
    for (Index k = 0; k < columns; ++k) {
      x.load(l + k * stride + row);
      by_real.parts += x.parts * l[k * stride].real();
      by_imaginary.parts += x.parts * l[k * stride].imag();
    }
    x.turn(by_imaginary);
    Pack<width> result;
    result.load(y + row);
    result.parts -= by_real.parts + x.parts;
    result.store(y + row);
  }
  if constexpr (width > 1) {
    update_column<width / 2>(y, l, stride, columns, row, rows);
  }
}

template <int width>
void scale_column(Complex* y, Complex factor, Index row, Index rows) {
  for (; row + width <= rows; row += width) {
    Pack<width> x;
    Pack<width> turned;
    x.load(y + row);
    turned.turn(x);
    x.parts = x.parts * factor.real() + turned.parts * factor.imag();
    x.store(y + row);
  }
  if constexpr (width > 1) {
    scale_column<width / 2>(y, factor, row, rows);
  }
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
    if (!(magnitude(column[j]) > smallest_pivot * scales[j])) {
      return j;
    }
    scale_column<width>(column, inverse_root(column[j]), j, rows);
    for (Index i = j; i < rows; ++i) {
      if (column[i].real() * column[i].real() + column[i].imag() * column[i].imag() >
          growth_limit * scales[i]) {
        return j;
      }
    }
  }
  return columns;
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
      Index{0}, pieces,
      [&](Index i) { body(i * size / pieces, (i + 1) * size / pieces - i * size / pieces); },
      tbb::simple_partitioner());
}

/// c ← c − a·bᵀ
void subtract_product(const rim::ConstView& a, const rim::ConstView& b, rim::View c) {
  const double work = static_cast<double>(c.size()) * static_cast<double>(a.cols());
  in_pieces(c.rows(), std::max<Index>(128, (c.rows() + 3) / 4), work, [&](Index first, Index count) {
    rim::multiply_add(-1, Form::plain, a.middleRows(first, count), Form::transposed, b, 1,
                      c.middleRows(first, count));
  });
}

}  // namespace

void subtract_square(const rim::ConstView& l, rim::View c) {
  const Index size = c.rows();
  if (size * l.cols() <= 400 || l.cols() < 4) {
    rim::with_widest_vectors([&](auto width) {
      for (Index j = 0; j < size; ++j) {
        update_column<width>(&c(j, j), l.data() + j, l.outerStride(), l.cols(), 0, size - j);
      }
    });
    return;
  }
  const double work = static_cast<double>(c.size()) * static_cast<double>(l.cols()) / 2;
  // Wide pieces repack less; there must still be enough of them to share out.
  const Index tasks = 4 * tbb::this_task_arena::max_concurrency();
  in_pieces(size, std::max<Index>(192, size / tasks + 1), work, [&](Index first, Index count) {
    const Index below = size - first - count;
    const auto rows = l.middleRows(first, count);
    rim::subtract_symmetric_product(rows, c.block(first, first, count, count));
    rim::multiply_add(-1, Form::plain, l.bottomRows(below), Form::transposed, rows, 1,
                      c.block(first + count, first, below, count));
  });
}

Index factorize_columns(rim::View panel, const double* scales) {
  const Index rows = panel.rows();
  const Index columns = panel.cols();
  if (columns <= narrow || panel.size() <= 600) {
    return rim::with_widest_vectors([&](auto width) {
      return factorize_narrow<width>(panel.data(), panel.outerStride(), rows, columns, scales);
    });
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
  subtract_square(level.topRows(square), panel.block(left, left, square, square));
  subtract_product(panel.bottomLeftCorner(rows - left - square, left), level,
                   panel.bottomRightCorner(rows - left - square, right));
  return left + factorize_columns(panel.bottomRightCorner(rows - left, right), scales + left);
}

void solve_triangle(const rim::ConstView& l, Form form, rim::View columns) {
  if (l.rows() <= 32) {
    rim::solve_lower(l, form, columns);
    return;
  }
  // Halving leaves nearly all the work to products, which have a quick form for few columns.
  const Index top = l.rows() / 8 * 4;
  const Index bottom = l.rows() - top;
  const auto coupling = l.bottomLeftCorner(bottom, top);
  if (form == Form::plain) {
    solve_triangle(l.topLeftCorner(top, top), form, columns.topRows(top));
    rim::multiply_add(-1, form, coupling, Form::plain, columns.topRows(top), 1, columns.bottomRows(bottom));
    solve_triangle(l.bottomRightCorner(bottom, bottom), form, columns.bottomRows(bottom));
  } else {
    solve_triangle(l.bottomRightCorner(bottom, bottom), form, columns.bottomRows(bottom));
    rim::multiply_add(-1, form, coupling, Form::plain, columns.bottomRows(bottom), 1, columns.topRows(top));
    solve_triangle(l.topLeftCorner(top, top), form, columns.topRows(top));
  }
}

Matrix allocate(Index rows, Index columns) {
  Matrix matrix(rows, columns);
  constexpr std::size_t huge_page = 2U << 20U;
  void* start = matrix.data();
  std::size_t bytes = matrix.size() * sizeof(Complex);
  if (bytes >= 2 * huge_page && std::align(huge_page, huge_page, start, bytes) != nullptr) {
    madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }
  return matrix;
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
