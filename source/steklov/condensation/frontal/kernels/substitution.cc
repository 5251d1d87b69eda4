#include "steklov/condensation/frontal/kernels/substitution.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <array>

#include "rim/support/simd.h"

namespace steklov {
namespace {

using rim::Pack;

constexpr int batch_size = Batch::RowsAtCompileTime;
/// The triangle of so many columns is solved by one thread, and the rows below it by all.
constexpr Index panel_columns = 64;
/// A rectangle of l with fewer entries is not worth tasks.
constexpr Index task_entries = 12000;

/// The indices first … last − 1.
struct Span {
  Index size() const { return last - first; }
  Index first;
  Index last;
};

/// Works on `packs` registers of the right-hand sides. `x` points to the first of those. An entry of l is
/// real or complex.
template <int width, int packs, typename Entry>
class Kernels {
 public:
  Kernels(const Entry* l, Index stride, Complex* x) : l_(l), stride_(stride), x_(x) {}

  /// x(rows) −= l(rows, columns)·x(columns)
  void push(Span rows, Span columns) const {
    rim::in_groups<streams>(columns.first, columns.last, [&](auto depth, Index k) { push<depth>(rows, k); });
  }

  /// x(columns) −= l(rows, columns)ᵀ·x(rows)
  void pull(Span rows, Span columns) const {
    rim::in_groups<streams>(columns.first, columns.last, [&](auto depth, Index k) { pull<depth>(rows, k); });
  }

  /// Solves for the columns, and updates the rows from there to `end`.
  void forward(Span columns, Index end) const {
    for (Index first = columns.first; first < columns.last; first += streams) {
      const Index last = std::min(first + streams, columns.last);
      for (Index k = first; k < last; ++k) {
        divide(k);
        push<1>({k + 1, last}, k);
      }
      push({last, end}, {first, last});
    }
  }

  void backward(Span columns, Index end) const {
    for (Index last = columns.last; last > columns.first; last -= streams) {
      const Index first = std::max(last - streams, columns.first);
      pull({last, end}, {first, last});
      for (Index k = last - 1; k >= first; --k) {
        pull<1>({k + 1, last}, k);
        divide(k);
      }
    }
  }

 private:
  /// Columns that are read side by side: as many as the registers allow, since each adds bandwidth.
  static constexpr int streams = width == 4 ? 8 : 4;

  static constexpr bool is_complex = std::is_same_v<Entry, Complex>;
  using Values = std::array<Pack<width>, packs>;

  const Entry& entry(Index i, Index k) const { return l_[i + k * stride_]; }
  Complex* unknown(Index i, int pack) const { return x_ + batch_size * i + pack * width; }

  /// Past the last row it goes on to the next columns. GCC drops a call that does nothing else, unless
  /// inlined.
  template <int depth>
  [[gnu::always_inline]] void fetch_ahead(Span rows, Index i, Index k) const {
    constexpr Index line = 64 / sizeof(Entry);
    constexpr Index lookahead = 8 * line;
    if (depth > 1 && i % line == 0) {
      const Entry* next = l_ + i + lookahead + k * stride_;
      next += i + lookahead < rows.last ? 0 : depth * stride_ - rows.size();
#pragma GCC unroll 8
      for (int d = 0; d < depth; ++d) {
        __builtin_prefetch(next + d * stride_);
      }
    }
  }

  void divide(Index k) const {
    const Complex pivot = entry(k, k);
    const double scale = 1 / (pivot.real() * pivot.real() + pivot.imag() * pivot.imag());
    for (int p = 0; p < packs; ++p) {
      Pack<width> value;
      Pack<width> times_i;
      value.load(unknown(k, p));
      times_i.set_times_i(value);
      value.parts = value.parts * (scale * pivot.real()) - times_i.parts * (scale * pivot.imag());
      value.store(unknown(k, p));
    }
  }

  template <int depth>
  void push(Span rows, Index k) const {
    std::array<Pack<width>, depth * packs> known;
#pragma GCC unroll 8
    for (int j = 0; j < depth * packs; ++j) {
      known[j].load(unknown(k + j / packs, j % packs));
    }
    const Kernels local = *this;  // the stores below might otherwise be taken to change the members
    for (Index i = rows.first; i < rows.last; ++i) {
      Values by_real;
      Values by_imaginary;
      local.fetch_ahead<depth>(rows, i, k);
#pragma GCC unroll 2
      for (int p = 0; p < packs; ++p) {
        by_real[p].load(local.unknown(i, p));
      }
#pragma GCC unroll 8
      for (int j = 0; j < depth * packs; ++j) {
        const Entry& factor = local.entry(i, k + j / packs);
        by_real[j % packs].parts -= known[j].parts * std::real(factor);
        if constexpr (is_complex) {
          by_imaginary[j % packs].parts += known[j].parts * factor.imag();
        }
      }
#pragma GCC unroll 2
      for (int p = 0; p < packs; ++p) {
        if constexpr (is_complex) {
          by_imaginary[p].set_times_i(by_imaginary[p]);
          by_real[p].parts -= by_imaginary[p].parts;
        }
        by_real[p].store(local.unknown(i, p));
      }
    }
  }

  template <int depth>
  void pull(Span rows, Index k) const {
    std::array<Pack<width>, depth * packs> sums;
    for (Index i = rows.first; i < rows.last; ++i) {
      Values value;
      Values times_i;
#pragma GCC unroll 2
      for (int p = 0; p < packs; ++p) {
        value[p].load(unknown(i, p));
        times_i[p].set_times_i(value[p]);
      }
      fetch_ahead<depth>(rows, i, k);
#pragma GCC unroll 8
      for (int j = 0; j < depth * packs; ++j) {
        const Entry& factor = entry(i, k + j / packs);
        sums[j].parts += value[j % packs].parts * std::real(factor);
        if constexpr (is_complex) {
          sums[j].parts += times_i[j % packs].parts * factor.imag();
        }
      }
    }
#pragma GCC unroll 8
    for (int j = 0; j < depth * packs; ++j) {
      sums[j].subtract_from(unknown(k + j / packs, j % packs));
    }
  }

  const Entry* l_;
  Index stride_;
  Complex* x_;
};

/// A batch of two is filled up with zeros, which narrow registers would take passes of their own for.
int count_sides(const Batch& x) {
  return (x.bottomRows<batch_size / 2>().array() == 0).all() ? batch_size / 2 : batch_size;
}

template <typename Lower, typename Body>
void with_kernels(const Lower& l, Batch& x, int sides, const Body& body) {
  using Entry = typename Lower::Scalar;
  rim::with_widest_vectors([&](auto width) {
    if (width >= sides) {
      body(Kernels<width, 1, Entry>(l.data(), l.outerStride(), x.data()));
    } else if constexpr (width < batch_size) {
      for (int side = 0; side < sides; side += 2 * width) {
        body(Kernels<width, 2, Entry>(l.data(), l.outerStride(), x.data() + side));
      }
    }
  });
}

/// Calls body on chunks of the span, in tasks.
template <typename Body>
void share_out(Span span, Index chunk, const Body& body) {
  tbb::parallel_for(span.first, span.last, chunk, [&](Index first) {
    body(Span{first, std::min(first + chunk, span.last)});
  });
}

template <typename Lower>
void forward(const Lower& l, Batch& x) {
  const int sides = count_sides(x);
  for (Index first = 0; first < l.cols(); first += panel_columns) {
    const Span columns{first, std::min(first + panel_columns, l.cols())};
    const Span below{columns.last, l.rows()};
    const bool in_tasks = below.size() * columns.size() >= task_entries;
    with_kernels(l, x, sides,
                 [&](auto kernels) { kernels.forward(columns, in_tasks ? below.first : below.last); });
    if (in_tasks) {
      const Index threads = tbb::this_task_arena::max_concurrency();
      share_out(below, std::clamp<Index>(below.size() / threads + 1, 64, 4096), [&](Span rows) {
        with_kernels(l, x, sides, [&](auto kernels) { kernels.push(rows, columns); });
      });
    }
  }
}

template <typename Lower>
void backward(const Lower& l, Batch& x) {
  const int sides = count_sides(x);
  for (Index last = l.cols(); last > 0; last -= panel_columns) {
    const Span columns{std::max<Index>(last - panel_columns, 0), last};
    const Span below{last, l.rows()};
    const bool in_tasks = below.size() * columns.size() >= task_entries;
    if (in_tasks) {
      share_out(columns, 8, [&](Span part) {
        with_kernels(l, x, sides, [&](auto kernels) { kernels.pull(below, part); });
      });
    }
    with_kernels(l, x, sides,
                 [&](auto kernels) { kernels.backward(columns, in_tasks ? below.first : below.last); });
  }
}

}  // namespace

void substitute_forward(const Matrix& l, Batch& x) {
  forward(l, x);
}

void substitute_forward(const RealMatrix& l, Batch& x) {
  forward(l, x);
}

void substitute_backward(const Matrix& l, Batch& x) {
  backward(l, x);
}

void substitute_backward(const RealMatrix& l, Batch& x) {
  backward(l, x);
}

void in_batches(Matrix& columns, const std::function<void(Batch&)>& solve) {
  Batch batch(batch_size, columns.rows());
  for (Index first = 0; first < columns.cols(); first += batch_size) {
    const Index count = std::min<Index>(batch_size, columns.cols() - first);
    for (Index i = 0; i < columns.rows(); ++i) {
      for (Index j = 0; j < batch_size; ++j) {
        batch(j, i) = j < count ? columns(i, first + j) : 0;
      }
    }
    solve(batch);
    columns.middleCols(first, count) = batch.topRows(count).transpose();
  }
}

}  // namespace steklov
