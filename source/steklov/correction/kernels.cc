#include "steklov/correction/kernels.h"

#include <tbb/parallel_for.h>

#include "rim/support/simd.h"
#include "steklov/base/factorizations.h"

// The registers' types are written out, since a deduced type loses their attributes.
namespace steklov {
namespace {

// An alias would drop the attributes.
typedef double Doubles __attribute__((vector_size(32), aligned(8), may_alias));
typedef float Floats __attribute__((vector_size(32), aligned(4), may_alias));
typedef float RoundedDoubles __attribute__((vector_size(16), aligned(4), may_alias));
constexpr Index floats_in_register = 8;
/// Six rows of two registers leave four of the sixteen for the operands.
constexpr int tile = 6;

template <int rows, int registers>
void add_rows(double factor, const double* values, IndexView columns, const double* x, Index width,
              const double* term, double* sum) {
  Doubles sums[rows][registers] = {};
  const Index count = columns.size();
  for (Index k = 0; k < count; ++k) {
    const Doubles* source = reinterpret_cast<const Doubles*>(x + columns[k] * width);
#pragma GCC unroll 6
    for (int i = 0; i < rows; ++i) {
#pragma GCC unroll 6
      for (int j = 0; j < registers; ++j) {
        sums[i][j] += values[i * count + k] * source[j];
      }
    }
  }
#pragma GCC unroll 6
  for (int i = 0; i < rows; ++i) {
#pragma GCC unroll 6
    for (int j = 0; j < registers; ++j) {
      reinterpret_cast<Doubles*>(sum + i * width)[j] =
          factor * sums[i][j] +
          (term != nullptr ? reinterpret_cast<const Doubles*>(term + i * width)[j] : Doubles{});
    }
  }
}

Index tile_start(Index row, Index column) {
  return (row * (row + 1) / 2 + column) * tile * tile;
}

/// y ← Tx or Tᵀx, for a lower triangle T of so many tiles a side.
template <bool is_transposed, int registers>
void multiply_triangle(const float* tiles, Index count, const float* x, Index width, float* y) {
  for (Index row = 0; row < count; ++row) {
    Floats sums[tile][registers] = {};
    for (Index other = is_transposed ? row : 0; other < (is_transposed ? count : row + 1); ++other) {
      const float* values = tiles + (is_transposed ? tile_start(other, row) : tile_start(row, other));
#pragma GCC unroll 6
      for (int k = 0; k < tile; ++k) {
        const Floats* source = reinterpret_cast<const Floats*>(x + (other * tile + k) * width);
#pragma GCC unroll 6
        for (int i = 0; i < tile; ++i) {
#pragma GCC unroll 2
          for (int j = 0; j < registers; ++j) {
            sums[i][j] += values[is_transposed ? i * tile + k : k * tile + i] * source[j];
          }
        }
      }
    }
#pragma GCC unroll 6
    for (int i = 0; i < tile; ++i) {
#pragma GCC unroll 2
      for (int j = 0; j < registers; ++j) {
        reinterpret_cast<Floats*>(y + (row * tile + i) * width)[j] = sums[i][j];
      }
    }
  }
}

}  // namespace

void prefetch(const Panel& panel) {
  constexpr Index in_line = 8;
  constexpr Index most = 512;  // from there on it has seen the pattern
  for (Index i = 0; i < std::min(most, panel.rows * panel.columns.size()); i += in_line) {
    __builtin_prefetch(panel.values + i);
  }
  for (Index i = 0; i < std::min(most, panel.columns.size()); i += 2 * in_line) {
    __builtin_prefetch(panel.columns.begin() + i);
  }
}

Panel row_of(const SparseRows& matrix, Index row) {
  const int* starts = matrix.outerIndexPtr() + row;
  const auto* columns = reinterpret_cast<const unsigned*>(matrix.innerIndexPtr());
  return {matrix.valuePtr() + starts[0], 1, {columns + starts[0], columns + starts[1]}};
}

void add_product(double factor, const Panel& panel, const Block& x, const double* term, double* sum) {
  const Index width = x.cols();
  rim::with_widest_vectors([&](auto /*count*/) {
    rim::in_groups<tile>(0, panel.rows, [&](auto rows, Index row) {
      rim::in_groups<(rows == tile ? 2 : 4)>(
          0, width / Block::column_multiple, [&](auto registers, Index first) {
            const Index column = first * Block::column_multiple;
            add_rows<rows, registers>(
                factor, panel.values + row * panel.columns.size(), panel.columns, x.data() + column, width,
                term != nullptr ? term + row * width + column : nullptr, sum + row * width + column);
          });
    });
  });
}

void add_product(const SparseRows& matrix, const Block& x, Block& sum) {
  tbb::parallel_for(Index{0}, matrix.rows(), [&](Index row) {
    add_product(1, row_of(matrix, row), x, sum.row(row).data(), sum.row(row).data());
  });
}

Index RoundedInverse::storage_for(Index size) {
  return tile_start((size + tile - 1) / tile, 0);
}

bool RoundedInverse::factorize(RealMatrix& matrix, float* storage) {
  if (!(matrix.diagonal().array() > 0).all()) {
    return false;
  }
  scales_ = matrix.diagonal().cwiseSqrt().cwiseInverse();
  if (!invert_cholesky_factor(matrix)) {
    return false;
  }
  const Index size = matrix.rows();
  std::fill_n(storage, storage_for(size), 0);
  tiles_ = storage;
  for (Index j = 0; j < size; ++j) {
    const double root = 1 / scales_[j];
    for (Index i = j; i < size; ++i) {
      storage[tile_start(i / tile, j / tile) + j % tile * tile + i % tile] =
          static_cast<float>(matrix(i, j) * root);
    }
  }
  return true;
}

void RoundedInverse::apply(double* rows, Index width) const {
  const Index size = scales_.size();
  const Index count = (size + tile - 1) / tile;
  const Index registers = (width + floats_in_register - 1) / floats_in_register;
  const Index padded = registers * floats_in_register;
  thread_local std::vector<float> buffer;
  buffer.resize(std::max<std::size_t>(buffer.size(), 2 * count * tile * padded));
  float* x = buffer.data();
  float* y = x + count * tile * padded;
  // The padding must hold no leftovers that are not numbers.
  std::fill(padded == width ? x + size * padded : x, y, 0.0F);
  rim::with_widest_vectors([&](auto /*count*/) {
    for (Index i = 0; i < size; ++i) {
      const Doubles* exact = reinterpret_cast<const Doubles*>(rows + i * width);
      RoundedDoubles* rounded = reinterpret_cast<RoundedDoubles*>(x + i * padded);
      for (Index j = 0; j < width / Block::column_multiple; ++j) {
        rounded[j] = __builtin_convertvector(scales_[i] * exact[j], RoundedDoubles);
      }
    }
    rim::in_groups<2>(0, registers, [&](auto used, Index first) {
      const Index column = first * floats_in_register;
      multiply_triangle<false, used>(tiles_, count, x + column, padded, y + column);
      multiply_triangle<true, used>(tiles_, count, y + column, padded, x + column);
    });
    for (Index i = 0; i < size; ++i) {
      Doubles* exact = reinterpret_cast<Doubles*>(rows + i * width);
      const RoundedDoubles* rounded = reinterpret_cast<const RoundedDoubles*>(x + i * padded);
      for (Index j = 0; j < width / Block::column_multiple; ++j) {
        exact[j] = scales_[i] * __builtin_convertvector(rounded[j], Doubles);
      }
    }
  });
}

}  // namespace steklov
