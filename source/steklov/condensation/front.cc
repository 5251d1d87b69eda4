#include "steklov/condensation/front.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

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
    places_[0].resize(first.keys.size());
    places_[1].resize(second.keys.size());
    for (std::size_t i = 0, j = 0; i + j < most;) {
      const Key a = i < first.keys.size() ? first.keys[i] : ~Key{0};
      const Key b = j < second.keys.size() ? second.keys[j] : ~Key{0};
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

  /// Adds the sum's columns from `offset` on to `block`, whose corner is the sum's diagonal entry there.
  void add_to(Matrix& block, Index offset) const {
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      const std::vector<int>& places = places_[part];
      const Matrix& source = parts_[part]->matrix;
      const Index first = std::lower_bound(places.begin(), places.end(), offset) - places.begin();
      const Index last =
          std::lower_bound(places.begin(), places.end(), offset + block.cols()) - places.begin();
      const auto add_columns = [&](const tbb::blocked_range<Index>& columns) {
        const Index size = source.rows();
        const int* place = places.data();
        for (Index j = columns.begin(); j < columns.end(); ++j) {
          const Complex* from = &source(0, j);
          Complex* to = &block(0, place[j] - offset);
          for (Index i = j; i < size; ++i) {
            Eigen::Map<Eigen::Array<Complex, 1, 1>>(to + (place[i] - offset)) +=
                Eigen::Map<const Eigen::Array<Complex, 1, 1>>(from + i);
          }
        }
      };
      if (last - first > 400) {
        tbb::parallel_for(tbb::blocked_range<Index>(first, last, 32), add_columns);
      } else {
        add_columns({first, last});
      }
    }
  }

  std::vector<Key> keys;
  std::vector<double> scales;

 private:
  std::array<const Front*, 2> parts_;
  std::array<std::vector<int>, 2> places_;
};

/// The front of the unknowns after the first `eliminated`, with its matrix still to be filled.
Front remainder(const std::vector<Key>& keys, const std::vector<double>& scales, Index eliminated) {
  const Index size = static_cast<Index>(keys.size()) - eliminated;
  return {{keys.begin() + eliminated, keys.end()},
          Matrix(size, size),
          {scales.begin() + eliminated, scales.end()}};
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
  Matrix whole = Matrix::Zero(size, size);
  sum.add_to(whole, 0);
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
  Front result = remainder(keys, scales, candidates);
  const std::vector<Index> rest(order.begin() + candidates, order.end());
  result.matrix = whole(rest, rest);
  subtract_square(panel.bottomRows(size - candidates), result.matrix, true);
  keep(keys, std::move(panel), factor);
  return result;
}

}  // namespace

Front merge_fronts(const Front& first, const Front& second, Key limit, Factor* factor) {
  const Overlay sum(first, second);
  const auto size = static_cast<Index>(sum.keys.size());
  const Index eliminated = std::lower_bound(sum.keys.begin(), sum.keys.end(), limit) - sum.keys.begin();
  Matrix panel = Matrix::Zero(size, eliminated);
  sum.add_to(panel, 0);
  if (factorize_columns(panel, sum.scales.data()) < eliminated) {
    return eliminate_with_delays(sum, eliminated, factor);
  }
  Front result = remainder(sum.keys, sum.scales, eliminated);
  subtract_square(panel.bottomRows(size - eliminated), result.matrix, false);
  sum.add_to(result.matrix, eliminated);
  keep(sum.keys, std::move(panel), factor);
  return result;
}

void Factor::substitute(Matrix& values) const {
  const Index eliminated = columns.cols();
  if (eliminated == 0) {
    return;
  }
  // L₁ᵀx₁ + L₂ᵀx₂ = 0
  const IndexView own(unknowns.data(), unknowns.data() + eliminated);
  const IndexView rest(own.end(), unknowns.data() + unknowns.size());
  Matrix solved =
      -rim::product(columns.bottomRows(rest.size()), Matrix(values(rest, Eigen::all)), rim::Form::transposed);
  rim::solve_lower(columns.topRows(eliminated), rim::Form::transposed, solved);
  values(own, Eigen::all) = solved;
}

}  // namespace steklov
