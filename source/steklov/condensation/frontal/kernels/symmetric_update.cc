#include "steklov/condensation/frontal/kernels/symmetric_update.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <atomic>

#include "rim/support/simd.h"

// For l = a + ib the square is (aaᵀ − bbᵀ) + i·((a + b)(a + b)ᵀ − aaᵀ − bbᵀ).
// The real *planes* a, b and a + b are copied into *strips* as high as a register, which then serve as left
// and as right factors.
namespace steklov {
namespace {

using rim::Pack;

/// A band of this many rows and columns of l stays in the second-level cache.
constexpr Index band_rows = 96;
constexpr Index band_columns = 256;
/// The registers hold the sums of this many strips by one.
constexpr int tile_strips = 3;
/// Strips are fetched into the first-level cache so many numbers ahead.
constexpr int lookahead = 32;

/// 1 if l is real, 2 if each of its columns is real or imaginary, and otherwise 3.
int count_planes(const rim::ConstView& l) {
  int planes = 1;
  for (const auto& column : l.colwise()) {
    if ((column.imag().array() != 0).any()) {
      if ((column.real().array() != 0).any()) {
        return 3;
      }
      planes = 2;
    }
  }
  return planes;
}

struct Strips {
  /// The strip with this first row. It holds the planes one after the other, each column by column.
  double* at(Index row) const { return data + row * planes * depth; }

  double* data;
  int planes;
  Index depth;
};

/// Rows past the end of l become zeros.
template <int width>
void copy_to_strips(const rim::ConstView& l, Index first, Index last, const Strips& strips) {
  constexpr int height = 2 * width;
  for (Index k = 0; k < strips.depth; ++k) {
    for (Index row = first; row < last; row += height) {
      const Complex* source = l.col(k).data() + row;
      Pack<width> low;
      Pack<width> high;
      if (row + height <= last) {
        low.load(source);
        high.load(source + width);
      } else {
        std::array<Complex, height> padded{};
        std::copy(source, source + (last - row), padded.begin());
        low.load(padded.data());
        high.load(padded.data() + width);
      }
      std::array<Pack<width>, 3> planes;
      Pack<width>::separate(low, high, planes[0], planes[1]);
      planes[2].parts = planes[0].parts + planes[1].parts;
#pragma GCC unroll 3
      for (int plane = 0; plane < 3; ++plane) {
        if (plane < strips.planes) {
          planes[plane].store(strips.at(row) + (plane * strips.depth + k) * height);
        }
      }
    }
  }
}

/// The product of `count` strips with one, in one plane, column by column.
template <int width, int count>
using Tile = typename Pack<width>::Parts[2 * width * count];

template <int width, int count>
void multiply_plane(const Strips& strips, int plane, Index row, Index column, Tile<width, count>& tile) {
  constexpr int height = 2 * width;
  const double* left = strips.at(row) + plane * strips.depth * height;
  const double* right = strips.at(column) + plane * strips.depth * height;
  const Index next_strip = strips.at(height) - strips.at(0);
  // The next right strip is far away in memory, so each tile of a band fetches a share of it.
  constexpr int tiles = band_rows / (tile_strips * height);
  constexpr int share = sizeof(double) * height / tiles;
  const Index slice = row / (tile_strips * height) % tiles * strips.planes + plane;
  const char* upcoming =
      reinterpret_cast<const char*>(strips.at(column + height)) + slice * strips.depth * share;
  std::array<Pack<width>, height * count> sums;
  for (const double* end = right + strips.depth * height; right < end; left += height, right += height) {
    __builtin_prefetch(upcoming, 0, 2);
    upcoming += share;
    __builtin_prefetch(right + lookahead);
    std::array<Pack<width>, count> x;
#pragma GCC unroll 3
    for (int s = 0; s < count; ++s) {
      x[s].load(left + s * next_strip);
      __builtin_prefetch(left + s * next_strip + lookahead);
    }
#pragma GCC unroll 24
    for (int i = 0; i < height * count; ++i) {
      sums[i].parts += x[i % count].parts * right[i / count];
    }
  }
#pragma GCC unroll 24
  for (int i = 0; i < height * count; ++i) {
    tile[i] = sums[i].parts;
  }
}

/// Subtracts the numbers in `low` and `high` from target[0], target[1], …, but only from first … last − 1.
template <int width>
void subtract_between(const Pack<width>& low, const Pack<width>& high, Index first, Index last,
                      Complex* target) {
  if (first <= 0 && last >= 2 * width) {
    low.subtract_from(target);
    high.subtract_from(target + width);
    return;
  }
  std::array<Complex, 2 * width> terms;
  low.store(terms.data());
  high.store(terms.data() + width);
  for (Index i = std::max<Index>(first, 0); i < std::min<Index>(last, 2 * width); ++i) {
    target[i] -= terms[i];
  }
}

template <int width, int count>
void update_tile(const Strips& strips, Index row, Index column, const LowerView& c) {
  constexpr int height = 2 * width;
  const Index columns = std::min<Index>(height, c.columns - column);
  for (Index j = 0; j < columns; ++j) {
    for (int i = 0; i < count * height; i += 4) {
      __builtin_prefetch(c.column(column + j) + std::min(row + i, c.rows - 1), 1, 2);
    }
  }
  Tile<width, count> products[3];
  for (int plane = 0; plane < strips.planes; ++plane) {
    multiply_plane<width, count>(strips, plane, row, column, products[plane]);
  }
  for (Index j = 0; j < columns; ++j) {
    Complex* target = c.column(column + j);
#pragma GCC unroll 3
    for (int s = 0; s < count; ++s) {
      const Index i = j * count + s;
      Pack<width> real{products[0][i]};
      Pack<width> imaginary;
      if (strips.planes > 1) {
        real.parts -= products[1][i];
      }
      if (strips.planes > 2) {
        imaginary.parts = products[2][i] - products[0][i] - products[1][i];
      }
      Pack<width> low;
      Pack<width> high;
      Pack<width>::interleave(real, imaginary, low, high);
      const Index top = row + s * height;
      subtract_between(low, high, column + j - top, c.rows - top, target + top);
    }
  }
}

template <int width>
void update_band(const Strips& strips, Index first, Index last, const LowerView& c) {
  constexpr int height = 2 * width;
  for (Index column = 0; column < std::min(last, c.columns); column += height) {
    Index row = std::max(first, column);
    for (; last - row > (tile_strips - 1) * height; row += tile_strips * height) {
      update_tile<width, tile_strips>(strips, row, column, c);
    }
    if (last - row > height) {
      update_tile<width, 2>(strips, row, column, c);
    } else if (last > row) {
      update_tile<width, 1>(strips, row, column, c);
    }
  }
}

/// Calls body(first, last) on bands of rows, from the bottom, where the longest rows are.
template <typename Body>
void for_each_band(Index rows, bool in_tasks, const Body& body) {
  const Index height = in_tasks && rows < 6 * band_rows ? band_rows / 2 : band_rows;
  const Index bands = (rows + height - 1) / height;
  const auto run = [&](Index i) { body((bands - 1 - i) * height, std::min((bands - i) * height, rows)); };
  if (!in_tasks) {
    for (Index i = 0; i < bands; ++i) {
      run(i);
    }
    return;
  }
  std::atomic<Index> next = 0;
  tbb::parallel_for(
      Index{0}, bands, [&](Index) { run(next++); }, tbb::simple_partitioner());
}

}  // namespace

void subtract_square(const rim::ConstView& l, const LowerView& c) {
  if (l.size() <= 160 || l.cols() < 3) {  // too small to repay the copy
    rim::with_widest_vectors([&](auto width) {
      for (Index j = 0; j < c.columns && l.cols() > 0; ++j) {
        update_column<width>(c.column(j) + j, l.data() + j, l.outerStride(), l.cols(), 0, c.rows - j);
      }
    });
    return;
  }
  constexpr Index highest_strip = 8;
  const Index passes = (l.cols() + band_columns - 1) / band_columns;
  const Index depth = (l.cols() + passes - 1) / passes;
  const int planes = count_planes(l);
  Matrix buffer = allocate((c.rows + highest_strip) * depth * planes / 2, 1);
  const bool in_tasks = c.rows * c.columns * depth > 400000;
  for (Index k = 0; k < l.cols(); k += depth) {
    const Strips strips{reinterpret_cast<double*>(buffer.data()), planes, std::min(depth, l.cols() - k)};
    const rim::ConstView part = l.middleCols(k, strips.depth);
    for_each_band(c.rows, in_tasks, [&](Index first, Index last) {
      rim::with_widest_vectors([&](auto width) { copy_to_strips<width>(part, first, last, strips); });
    });
    for_each_band(c.rows, in_tasks, [&](Index first, Index last) {
      rim::with_widest_vectors([&](auto width) { update_band<width>(strips, first, last, c); });
    });
  }
}

}  // namespace steklov
