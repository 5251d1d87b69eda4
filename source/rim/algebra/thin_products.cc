#include "rim/algebra/thin_products.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>

#include "rim/support/simd.h"

namespace rim {
namespace {

/// Long columns stream best, and the few columns stay in the second-level cache over this many rows.
constexpr Index longest_chunk = 2048;

/// Calls body(0) … body(count − 1), in tasks if `a` is large.
template <typename Body>
void for_each_slice(const ConstView& a, Index count, const Body& body) {
  if (a.size() >= 12000) {
    tbb::parallel_for(Index{0}, count, body);
    return;
  }
  for (Index i = 0; i < count; ++i) {
    body(i);
  }
}

Index count_slices(Index size, Index slice) {
  return (size + slice - 1) / slice;
}

template <typename Body>
void with_column_count(Index columns, const Body& body) {
  switch (columns) {
    case 1:
      return body(Width<1>());
    case 2:
      return body(Width<2>());
    case 3:
      return body(Width<3>());
    default:
      return body(Width<4>());
  }
}

/// Adds `depth` columns of a, from column k, on the rows first … last − 1. Returns the first row left over.
template <int width, int depth, int columns>
Index add_columns(const ConstView& a, const ConstView& b, View& c, Index k, Index first, Index last) {
  const Eigen::Matrix<Complex, depth, columns> factors = b.block<depth, columns>(k, 0);
  const Complex* source = a.col(k).data();
  Complex* target = c.data();
  const Index a_stride = a.outerStride();
  const Index c_stride = c.outerStride();
  for (; first + width <= last; first += width) {
    std::array<Pack<width>, depth> plain;
    std::array<Pack<width>, depth> times_i;
#pragma GCC unroll 4
    for (int d = 0; d < depth; ++d) {
      plain[d].load(source + d * a_stride + first);
      times_i[d].set_times_i(plain[d]);
    }
#pragma GCC unroll 4
    for (int j = 0; j < columns; ++j) {
      Pack<width> sum;
      sum.load(target + j * c_stride + first);
#pragma GCC unroll 4
      for (int d = 0; d < depth; ++d) {
        sum.parts += plain[d].parts * factors(d, j).real();
        sum.parts += times_i[d].parts * factors(d, j).imag();
      }
      sum.store(target + j * c_stride + first);
    }
  }
  return first;
}

/// Adds to `depth` rows of sums, from row k, the products of those columns of a with b, over the same rows.
template <int width, int depth, int columns>
Index add_inner_products(const ConstView& a, const ConstView& b, bool conjugate, View& sums, Index k,
                         Index first, Index last) {
  if (first + width > last) {
    return first;
  }
  std::array<Pack<width>, depth * columns> straight;
  std::array<Pack<width>, depth * columns> crossed;
  const Complex* source = a.col(k).data();
  for (; first + width <= last; first += width) {
#pragma GCC unroll 16
    for (int i = 0; i < depth * columns; ++i) {
      Pack<width> entry;
      Pack<width> x;
      Pack<width> times_i;
      entry.load(source + i % depth * a.outerStride() + first);
      x.load(b.col(i / depth).data() + first);
      times_i.set_times_i(entry);
      straight[i].parts += entry.parts * x.parts;
      crossed[i].parts += times_i.parts * x.parts;
    }
  }
  // The parts are (Re a Re x, Im a Im x) and (−Im a Re x, Re a Im x).
  const double sign = conjugate ? 1 : -1;
#pragma GCC unroll 16
  for (int i = 0; i < depth * columns; ++i) {
    sums(k + i % depth, i / depth) += Complex(straight[i].total(sign), sign * crossed[i].total(sign));
  }
  return first;
}

}  // namespace

void add_thin_product(const ConstView& a, const ConstView& b, View c) {
  const Index chunk = std::clamp<Index>(count_slices(a.rows(), 64) * 32, 64, longest_chunk);
  with_column_count(b.cols(), [&](auto columns) {
    for_each_slice(a, count_slices(a.rows(), chunk), [&](Index slice) {
      const Index last = std::min((slice + 1) * chunk, a.rows());
      with_widest_vectors([&](auto width) {
        in_groups<4>(0, a.cols(), [&](auto depth, Index k) {
          const Index rest = add_columns<width, depth, columns>(a, b, c, k, slice * chunk, last);
          add_columns<1, depth, columns>(a, b, c, k, rest, last);
        });
      });
    });
  });
}

Matrix thin_inner_product(const ConstView& a, const ConstView& b, bool conjugate) {
  constexpr Index band = 12;
  const Index bands = count_slices(a.cols(), band);
  Matrix partial = Matrix::Zero(a.cols() * b.cols(), count_slices(a.rows(), longest_chunk));
  with_column_count(b.cols(), [&](auto columns) {
    for_each_slice(a, partial.cols() * bands, [&](Index slice) {
      const Index first = slice / bands * longest_chunk;
      const Index last = std::min(first + longest_chunk, a.rows());
      const Index left = slice % bands * band;
      Eigen::Map<Matrix> own(partial.col(slice / bands).data(), a.cols(), b.cols());
      View sums = own;
      with_widest_vectors([&](auto width) {
        // It takes as many columns at a time as the registers hold sums for.
        constexpr int most = (width == 4 ? 12 : 4) / std::max<int>(columns, 2);
        in_groups<most>(left, std::min(left + band, a.cols()), [&](auto depth, Index k) {
          const Index rest = add_inner_products<width, depth, columns>(a, b, conjugate, sums, k, first, last);
          add_inner_products<1, depth, columns>(a, b, conjugate, sums, k, rest, last);
        });
      });
    });
  });
  return partial.rowwise().sum().reshaped(a.cols(), b.cols());
}

}  // namespace rim
