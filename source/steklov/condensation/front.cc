#include "steklov/condensation/front.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

#include "rim/simd.h"
#include "steklov/condensation/symmetric_kernels.h"

namespace steklov {
namespace {

/// Two fronts laid over the union of their unknowns.
class Overlay {
 public:
  Overlay(const Front& first, const Front& second) : parts_{&first, &second} {
    const std::size_t most = first.keys.size() + second.keys.size();
    keys.reserve(most);
    scales.reserve(most);
    for (std::vector<int>& rows : rows_) {
      rows.reserve(most);
    }
    places_[0].resize(first.keys.size());
    places_[1].resize(second.keys.size());
    for (std::size_t i = 0, j = 0; i + j < most;) {
      const Key a = i < first.keys.size() ? first.keys[i] : ~Key{0};
      const Key b = j < second.keys.size() ? second.keys[j] : ~Key{0};
      rows_[0].push_back(a <= b ? static_cast<int>(i) : absent);
      rows_[1].push_back(b <= a ? static_cast<int>(j) : absent);
      double scale = 0;
      if (a <= b) {
        scale += first.scales[i];
        places_[0][i++] = static_cast<int>(keys.size());
      }
      if (b <= a) {
        scale += second.scales[j];
        places_[1][j++] = static_cast<int>(keys.size());
      }
      keys.push_back(std::min(a, b));
      scales.push_back(scale);
    }
  }

  /// The sum's columns first … first + count − 1, from row `first` down. Only the lower triangle is filled,
  /// and with `clear_upper` the rest is zero.
  Matrix columns(Index first, Index count, bool clear_upper) const {
    Matrix block = allocate(static_cast<Index>(keys.size()) - first, count);
    const auto fill = [&](const tbb::blocked_range<Index>& range) {
      for (Index j = range.begin(); j < range.end(); ++j) {
        block.col(j).tail(block.rows() - (clear_upper ? 0 : j)).setZero();
        add_column(0, first + j, block.col(j).data(), first);
        add_column(1, first + j, block.col(j).data(), first);
      }
    };
    if (block.size() > 100000) {
      tbb::parallel_for(tbb::blocked_range<Index>(0, count, 16), fill);
    } else {
      fill({0, count});
    }
    return block;
  }

  std::vector<Key> keys;
  std::vector<double> scales;

 private:
  static constexpr int absent = -1;

  /// `target` starts at the sum's row `offset`.
  void add_column(std::size_t part, Index column, Complex* target, Index offset) const {
    const Index own = rows_[part][column];
    if (own == absent) {
      return;
    }
    const Complex* source = parts_[part]->matrix.col(own).data();
    const int* places = places_[part].data();
    for (Index i = own, size = parts_[part]->matrix.rows(); i < size; ++i) {
      rim::Pack<1> sum;
      rim::Pack<1> term;
      sum.load(target + (places[i] - offset));
      term.load(source + i);
      sum.parts += term.parts;
      sum.store(target + (places[i] - offset));
    }
  }

  std::array<const Front*, 2> parts_;
  /// Each part's rows in the sum, and the sum's rows in each part.
  std::array<std::vector<int>, 2> places_;
  std::array<std::vector<int>, 2> rows_;
};

/// The front of the unknowns after the first `eliminated`.
Front remainder(const std::vector<Key>& keys, const std::vector<double>& scales, Index eliminated,
                Matrix matrix) {
  const auto rest = static_cast<double>(matrix.rows());
  const auto gone = static_cast<double>(eliminated);
  return {{keys.begin() + eliminated, keys.end()},
          std::move(matrix),
          {scales.begin() + eliminated, scales.end()},
          4 * gone * (rest * rest + gone * rest + gone * gone / 3)};
}

void keep(const std::vector<Key>& keys, Matrix&& columns, Factor* factor) {
  if (factor != nullptr) {
    factor->unknowns.resize(keys.size());
    std::transform(keys.begin(), keys.end(), factor->unknowns.begin(), unknown_of);
    factor->columns = std::move(columns);
  }
}

/// The slow way, for an indefinite or resonant block. An unstable pivot goes to the end of the line, where
/// the others have changed it; if it fails there too, it is passed up the tree.
Front eliminate_with_delays(const Overlay& sum, Index candidates, Factor* factor) {
  const auto size = static_cast<Index>(sum.keys.size());
  Matrix whole = sum.columns(0, size, false);
  mirror_lower(whole);

  std::vector<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::vector<bool> has_failed(size);
  std::vector<double> scales(size);
  Matrix panel;
  for (;;) {
    std::transform(order.begin(), order.end(), scales.begin(), [&](Index i) { return sum.scales[i]; });
    panel = whole(order, std::vector<Index>(order.begin(), order.begin() + candidates));
    const Index stable = factorize_columns(panel, scales.data());
    if (stable == candidates) {
      break;
    }
    const Index culprit = order[stable];
    std::rotate(order.begin() + stable, order.begin() + stable + 1, order.begin() + candidates);
    candidates -= has_failed[culprit] || stable + 1 == candidates ? 1 : 0;
    has_failed[culprit] = true;
    std::sort(order.begin() + candidates, order.end());
  }

  std::vector<Key> keys(size);
  std::transform(order.begin(), order.end(), keys.begin(), [&](Index i) { return sum.keys[i]; });
  const std::vector<Index> rest(order.begin() + candidates, order.end());
  Front result = remainder(keys, scales, candidates, whole(rest, rest));
  subtract_square(panel.bottomRows(size - candidates), result.matrix);
  keep(keys, std::move(panel), factor);
  return result;
}

}  // namespace

Front merge_fronts(const Front& first, const Front& second, Key limit, Factor* factor) {
  const Overlay sum(first, second);
  const auto size = static_cast<Index>(sum.keys.size());
  const Index eliminated = std::lower_bound(sum.keys.begin(), sum.keys.end(), limit) - sum.keys.begin();
  Matrix panel = sum.columns(0, eliminated, true);
  if (factorize_columns(panel, sum.scales.data()) < eliminated) {
    return eliminate_with_delays(sum, eliminated, factor);
  }
  Front result =
      remainder(sum.keys, sum.scales, eliminated, sum.columns(eliminated, size - eliminated, false));
  subtract_square(panel.bottomRows(size - eliminated), result.matrix);
  keep(sum.keys, std::move(panel), factor);
  return result;
}

void Factor::reduce_loads(Matrix& loads, tbb::spin_mutex& shared_rows) const {
  const IndexView own(unknowns.data(), unknowns.data() + columns.cols());
  const IndexView rest(own.end(), unknowns.data() + unknowns.size());
  Matrix reduced = loads(own, Eigen::all);
  if (reduced.isZero(0)) {  // as all over the interior, for loads on the boundary
    return;
  }
  solve_triangle(columns.topRows(own.size()), rim::Form::plain, reduced);
  loads(own, Eigen::all) = reduced;
  const Matrix update = rim::product(columns.bottomRows(rest.size()), reduced);
  const tbb::spin_mutex::scoped_lock lock(shared_rows);
  loads(rest, Eigen::all) -= update;
}

void Factor::substitute(Matrix& values) const {
  if (columns.cols() == 0) {
    return;
  }
  // L₁ᵀx₁ + L₂ᵀx₂ = y₁
  const IndexView own(unknowns.data(), unknowns.data() + columns.cols());
  const IndexView rest(own.end(), unknowns.data() + unknowns.size());
  Matrix solved = values(own, Eigen::all);
  rim::multiply_add(-1, rim::Form::transposed, columns.bottomRows(rest.size()), rim::Form::plain,
                    Matrix(values(rest, Eigen::all)), 1, solved);
  solve_triangle(columns.topRows(own.size()), rim::Form::transposed, solved);
  values(own, Eigen::all) = solved;
}

}  // namespace steklov
