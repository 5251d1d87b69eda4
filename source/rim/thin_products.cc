#include "rim/thin_products.h"

#include <tbb/parallel_for.h>

#include <array>

#include "rim/simd.h"

namespace rim {
namespace {

/// The few columns stay in the first-level cache over this many rows.
constexpr Index chunk_rows = 256;

template <typename Body>
void for_each_chunk(const ConstView& a, const Body& body) {
  const auto run = [&](Index first) { body(first, std::min(chunk_rows, a.rows() - first)); };
  if (a.size() >= 30000) {
    tbb::parallel_for(Index{0}, a.rows(), chunk_rows, run);
    return;
  }
  for (Index first = 0; first < a.rows(); first += chunk_rows) {
    run(first);
  }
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
    std::array<Pack<width>, depth> turned;
#pragma GCC unroll 4
    for (int d = 0; d < depth; ++d) {
      plain[d].load(source + d * a_stride + first);
      turned[d].turn(plain[d]);
    }
#pragma GCC unroll 4
    for (int j = 0; j < columns; ++j) {
      Pack<width> sum;
      sum.load(target + j * c_stride + first);
#pragma GCC unroll 4
      for (int d = 0; d < depth; ++d) {
        sum.parts += plain[d].parts * factors(d, j).real();
        sum.parts += turned[d].parts * factors(d, j).imag();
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
      Pack<width> turned;
      entry.load(source + i % depth * a.outerStride() + first);
      x.load(b.col(i / depth).data() + first);
      turned.turn(x);
      straight[i].parts += entry.parts * x.parts;
      crossed[i].parts += entry.parts * turned.parts;
    }
  }
  // The parts are (Re a Re x, Im a Im x) and (−Re a Im x, Im a Re x).
  const double sign = conjugate ? 1 : -1;
#pragma GCC unroll 16
  for (int i = 0; i < depth * columns; ++i) {
    sums(k + i % depth, i / depth) += Complex(straight[i].total(sign), -crossed[i].total(sign));
  }
  return first;
}

/// Calls body(depth, k) over all columns k, `most` at a time while that many are left.
template <int most, typename Body>
void in_groups(Index columns, const Body& body) {
  Index k = 0;
  for (; k + most <= columns; k += most) {
    body(Width<most>(), k);
  }
  for (; k < columns; ++k) {
    body(Width<1>(), k);
  }
}

}  // namespace

void add_thin_product(const ConstView& a, const ConstView& b, View c) {
  with_column_count(b.cols(), [&](auto columns) {
    for_each_chunk(a, [&](Index first, Index count) {
      with_widest_vectors([&](auto width) {
        in_groups<4>(a.cols(), [&](auto depth, Index k) {
          const Index rest = add_columns<width, depth, columns>(a, b, c, k, first, first + count);
          add_columns<1, depth, columns>(a, b, c, k, rest, first + count);
        });
      });
    });
  });
}

Matrix thin_inner_product(const ConstView& a, const ConstView& b, bool conjugate) {
  Matrix partial = Matrix::Zero(a.cols() * b.cols(), (a.rows() + chunk_rows - 1) / chunk_rows);
  with_column_count(b.cols(), [&](auto columns) {
    for_each_chunk(a, [&](Index first, Index count) {
      Eigen::Map<Matrix> own(partial.col(first / chunk_rows).data(), a.cols(), b.cols());
      View sums = own;
      with_widest_vectors([&](auto width) {
        // As many columns at a time as the registers hold sums for.
        in_groups<(width == 4 ? 8 : 4) / std::max<int>(columns, 2)>(a.cols(), [&](auto depth, Index k) {
          const Index rest =
              add_inner_products<width, depth, columns>(a, b, conjugate, sums, k, first, first + count);
          add_inner_products<1, depth, columns>(a, b, conjugate, sums, k, rest, first + count);
        });
      });
    });
  });
  return partial.rowwise().sum().reshaped(a.cols(), b.cols());
}

}  // namespace rim
