#include "steklov/condensation/frontal/kernels/overlay.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "rim/support/simd.h"

namespace steklov {

Overlay::Overlay(const Front& first, const Front& second) : parts_{&first, &second} {
  keys.reserve(first.keys.size() + second.keys.size());
  std::set_union(first.keys.begin(), first.keys.end(), second.keys.begin(), second.keys.end(),
                 std::back_inserter(keys));
  scales.resize(keys.size());
  for (const int side : {0, 1}) {
    const Front& part = *parts_[side];
    std::vector<Run>& runs = runs_[side];
    runs.reserve(std::min<std::size_t>(part.keys.size(), 16));
    for (int row = 0, place = 0; row < static_cast<int>(part.keys.size()); ++row, ++place) {
      while (keys[place] != part.keys[row]) {
        ++place;
      }
      scales[place] += part.scales[row];
      if (runs.empty() || runs.back().offset != place - row) {
        runs.push_back({row, row, place - row});
      }
      ++runs.back().last;
    }
  }
}

Matrix Overlay::panel(Index first, Index count) const {
  Matrix block = allocate(size() - first, count);
  fill(first, {block.data(), block.rows(), count, block.rows(), false});
  return block;
}

LowerTriangle Overlay::trailing(Index first) const {
  LowerTriangle block(size() - first);
  fill(first, block.view());
  return block;
}

template <int width>
void Overlay::fill_columns(Index corner, const LowerView& block, Index first, Index last) const {
  std::fill(block.column(first) + (block.is_packed ? first : 0), block.column(last - 1) + block.rows, 0);
  for (const int side : {0, 1}) {
    const std::vector<Run>& runs = runs_[side];
    for (auto own = runs.begin(); own != runs.end() && own->first + own->offset < corner + last; ++own) {
      const Index end = std::min<Index>(own->last, corner + last - own->offset);
      for (Index j = std::max<Index>(own->first, corner + first - own->offset); j < end; ++j) {
        const Complex* source = parts_[side]->matrix.column(j);
        Complex* target = block.column(j + own->offset - corner);
        for (auto run = own; run != runs.end(); ++run) {
          const Index move = run->offset - corner;
          rim::in_groups<width>(std::max<Index>(run->first, j), run->last, [&](auto count, Index i) {
            rim::Pack<count> term;
            term.load(source + i);
            term.add_to(target + (i + move));
          });
        }
      }
    }
  }
}

void Overlay::fill(Index corner, const LowerView& block) const {
  // So many columns stay in the cache between being cleared and being added to.
  const Index step = std::max<Index>(4, 8192 / (block.rows + 1));
  const auto fill_from = [&](Index first) {
    rim::with_widest_vectors([&](auto width) {
      fill_columns<width>(corner, block, first, std::min(first + step, block.columns));
    });
  };
  if (block.rows * block.columns > 100000) {
    tbb::parallel_for(Index{0}, block.columns, step, fill_from);
    return;
  }
  for (Index first = 0; first < block.columns; first += step) {
    fill_from(first);
  }
}

}  // namespace steklov
