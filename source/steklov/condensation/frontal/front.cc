#include "steklov/condensation/frontal/front.h"

#include <tbb/task_group.h>

#include <algorithm>
#include <cassert>
#include <numeric>

#include "steklov/condensation/frontal/kernels/overlay.h"
#include "steklov/condensation/frontal/kernels/symmetric_kernels.h"
#include "steklov/condensation/frontal/kernels/symmetric_update.h"

namespace steklov {
namespace {

/// The front of the unknowns after the first `eliminated`.
Front remainder(const std::vector<Key>& keys, const std::vector<double>& scales, Index eliminated,
                LowerTriangle matrix) {
  const auto rest = static_cast<double>(matrix.size());
  const auto gone = static_cast<double>(eliminated);
  return {{keys.begin() + eliminated, keys.end()},
          std::move(matrix),
          {scales.begin() + eliminated, scales.end()},
          4 * gone * (rest * rest + gone * rest + gone * gone / 3)};
}

/// The diagonal of L holds the roots of the pivots.
std::size_t count_negative_pivots(const Matrix& panel) {
  return (panel.diagonal().array().square().real() < 0).count();
}

/// The first row of a column that holds more than zeros.
Index first_row(const Factor& factor, Index rows, Index column) {
  return rows == static_cast<Index>(factor.unknowns.size()) ? column : 0;
}

void round_columns(const Matrix& columns, Factor& factor) {
  const Index rows = columns.rows();
  factor.rounded_shape = {rows, columns.cols()};
  factor.rounded.reserve(columns.size() - first_row(factor, rows, columns.cols() * (columns.cols() - 1) / 2));
  for (Index j = 0; j < columns.cols(); ++j) {
    factor.rounded.insert(factor.rounded.end(), columns.col(j).data() + first_row(factor, rows, j),
                          columns.col(j).data() + rows);
  }
}

Matrix widened_columns(const Factor& factor) {
  const auto [rows, count] = factor.rounded_shape;
  Matrix columns(rows, count);
  const std::complex<float>* next = factor.rounded.data();
  for (Index j = 0; j < count; ++j) {
    const Index first = first_row(factor, rows, j);
    columns.col(j).head(first).setZero();
    std::copy_n(reinterpret_cast<const float*>(next), 2 * (rows - first),
                reinterpret_cast<double*>(columns.col(j).data() + first));
    next += rows - first;
  }
  return columns;
}

void keep(const std::vector<Key>& keys, Matrix&& columns, Factor* factor) {
  if (factor != nullptr) {
    factor->unknowns.resize(columns.rows());
    std::transform(keys.end() - columns.rows(), keys.end(), factor->unknowns.begin(), unknown_of);
    const Index eliminated = columns.cols();
    const Index rest = columns.rows() - eliminated;
    const bool is_solved = factor->is_for_extension && rest > 0 && eliminated >= std::max<Index>(rest, 64);
    if (is_solved) {
      Matrix below = columns.bottomRows(rest);
      rim::divide_by_lower_triangle(columns.topRows(eliminated), below);
      columns = std::move(below);
    }
    if (factor->is_rounded) {
      round_columns(columns, *factor);
    } else if (!is_solved && (columns.imag().array() == 0).all()) {
      factor->columns = RealMatrix(columns.real());
      columns = Matrix();
    } else {
      factor->columns = std::move(columns);
    }
  }
}

/// Where each number of a permutation stood before.
std::vector<Index> places_in(const std::vector<Index>& before, std::vector<Index> after) {
  std::vector<Index> place(*std::max_element(before.begin(), before.end()) + 1);
  for (std::size_t i = 0; i < before.size(); ++i) {
    place[before[i]] = static_cast<Index>(i);
  }
  std::transform(after.begin(), after.end(), after.begin(), [&](Index number) { return place[number]; });
  return after;
}

/// The slow way, for an indefinite or resonant block. An unstable pivot goes to the end of the line, where
/// the others have changed it; if it fails there too, it is passed up the tree.
Front eliminate_with_delays(const Overlay& sum, Index candidates, Factor* factor) {
  const Index size = sum.size();
  const Matrix whole = sum.trailing(0).full();

  std::vector<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::vector<bool> has_failed(size);
  std::vector<double> scales(size);
  Matrix panel = Matrix::Zero(size, candidates);
  constexpr Index width = 64;  // a failure repeats no more columns than these
  for (Index done = 0;;) {
    // An exception in another task skips this one's loops, and every pivot would fail on what they leave.
    if (tbb::is_current_task_group_canceling()) {
      return {};
    }
    std::transform(order.begin(), order.end(), scales.begin(), [&](Index i) { return sum.scales[i]; });
    if (done == candidates) {
      break;
    }
    const std::vector<Index> rows(order.begin() + done, order.end());
    auto finished = panel.bottomLeftCorner(size - done, done);
    auto block = panel.block(done, done, size - done, std::min(width, candidates - done));
    block = whole(rows, std::vector<Index>(rows.begin(), rows.begin() + block.cols()));
    subtract_square(finished, {block.data(), block.rows(), block.cols(), size, false});
    const Index stable = done + factorize_columns(block, scales.data() + done);
    if (stable == done + block.cols()) {
      done = stable;
      continue;
    }
    const Index culprit = order[stable];
    std::rotate(order.begin() + stable, order.begin() + stable + 1, order.begin() + candidates);
    if (has_failed[culprit] || stable + 1 == candidates) {
      --candidates;
    }
    has_failed[culprit] = true;
    std::sort(order.begin() + candidates, order.end());
    finished = finished(places_in(rows, {order.begin() + done, order.end()}), Eigen::all).eval();
  }
  panel.conservativeResize(Eigen::NoChange, candidates);

  std::vector<Key> keys(size);
  std::transform(order.begin(), order.end(), keys.begin(), [&](Index i) { return sum.keys[i]; });
  Front result = remainder(keys, scales, candidates, LowerTriangle(size - candidates));
  for (Index j = candidates; j < size; ++j) {
    for (Index i = j; i < size; ++i) {
      result.matrix.column(j - candidates)[i - candidates] = whole(order[i], order[j]);
    }
  }
  subtract_square(panel.bottomRows(size - candidates), result.matrix.view());
  result.negative_pivots = count_negative_pivots(panel);
  keep(keys, std::move(panel), factor);
  return result;
}

}  // namespace

bool Front::is_consistent() const {
  return std::adjacent_find(keys.begin(), keys.end(), std::greater_equal<>()) == keys.end() &&
         matrix.size() == static_cast<Index>(keys.size()) && scales.size() == keys.size();
}

Front merge_fronts(const Front& first, const Front& second, Key limit, Factor* factor) {
  assert(first.is_consistent() && second.is_consistent());
  const Overlay sum(first, second);
  const Index eliminated = std::lower_bound(sum.keys.begin(), sum.keys.end(), limit) - sum.keys.begin();
  // One pass of `subtract_square` takes so many columns, so narrower panels would be slower.
  constexpr Index widest = 256;
  const bool is_whole = factor != nullptr && factor->is_for_extension;
  const Index count = is_whole ? 1 : std::max<Index>((eliminated + widest - 1) / widest, 1);
  std::vector<Matrix> panels;
  for (Index i = 0; i < count; ++i) {
    const Index corner = eliminated * i / count;
    Matrix panel = sum.panel(corner, eliminated * (i + 1) / count - corner);
    for (const Matrix& before : panels) {
      subtract_square(before.bottomRows(panel.rows()),
                      {panel.data(), panel.rows(), panel.cols(), panel.rows(), false});
    }
    if (factorize_columns(panel, sum.scales.data() + corner) < panel.cols()) {
      return eliminate_with_delays(sum, eliminated, factor);
    }
    panels.push_back(std::move(panel));
  }
  Front result = remainder(sum.keys, sum.scales, eliminated, sum.trailing(eliminated));
  for (Index i = 0; i < count; ++i) {
    subtract_square(panels[i].bottomRows(sum.size() - eliminated), result.matrix.view());
    result.negative_pivots += count_negative_pivots(panels[i]);
    keep(sum.keys, std::move(panels[i]), factor);
    if (factor != nullptr && i + 1 < count) {
      factor->next_panel = std::make_unique<Factor>();
      factor = factor->next_panel.get();
    }
  }
  return result;
}

std::array<Index, 2> Factor::shape() const {
  return std::visit([](const auto& l) { return std::array{l.rows(), l.cols()}; }, columns);
}

Vector Factor::pivots() const {
  return std::visit([](const auto& l) -> Vector { return l.diagonal().template cast<Complex>(); }, columns);
}

void Factor::reduce_loads(Batch& loads, tbb::spin_mutex& shared_rows) const {
  const auto [rows, count] = shape();
  assert(!is_for_extension && rows == static_cast<Index>(unknowns.size()));
  if (std::all_of(unknowns.begin(), unknowns.begin() + count,
                  [&](unsigned unknown) { return (loads.col(unknown).array() == 0).all(); })) {
    return;  // as all over the interior, for loads on the boundary
  }
  Batch local = Batch::Zero(loads.rows(), rows);
  for (Index i = 0; i < count; ++i) {
    local.col(i) = loads.col(unknowns[i]);
  }
  std::visit([&](const auto& l) { substitute_forward(l, local); }, columns);
  for (Index i = 0; i < count; ++i) {
    loads.col(unknowns[i]) = local.col(i);
  }
  const tbb::spin_mutex::scoped_lock lock(shared_rows);
  for (Index i = count; i < local.cols(); ++i) {
    loads.col(unknowns[i]) += local.col(i);
  }
}

void Factor::extend(std::vector<Batch>& batches) const {
  if (is_rounded) {
    Factor whole;
    whole.unknowns = unknowns;
    whole.columns = widened_columns(*this);
    whole.extend(batches);
    return;
  }
  const auto [rows, eliminated] = shape();
  if (rows == static_cast<Index>(unknowns.size())) {
    std::for_each(batches.begin(), batches.end(), [&](Batch& values) { substitute(values); });
    return;
  }
  constexpr Index width = Batch::RowsAtCompileTime;
  Matrix known(width * batches.size(), rows);
  for (Index i = 0; i < known.size() / width; ++i) {
    known.reshaped().segment<width>(width * i) =
        -batches[i % batches.size()].col(unknowns[eliminated + i / batches.size()]);
  }
  const Matrix found = rim::product(known, std::get<Matrix>(columns));
  for (Index i = 0; i < found.size() / width; ++i) {
    batches[i % batches.size()].col(unknowns[i / batches.size()]) =
        found.reshaped().segment<width>(width * i);
  }
}

void Factor::substitute(Batch& values) const {
  const auto [rows, count] = shape();
  if (count == 0) {
    return;
  }
  Batch local(values.rows(), rows);
  for (Index i = 0; i < local.cols(); ++i) {
    local.col(i) = values.col(unknowns[i]);
  }
  std::visit([&](const auto& l) { substitute_backward(l, local); }, columns);
  for (Index i = 0; i < count; ++i) {
    values.col(unknowns[i]) = local.col(i);
  }
}

}  // namespace steklov
