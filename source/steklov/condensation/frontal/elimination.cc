#include "steklov/condensation/frontal/elimination.h"

#include <tbb/parallel_for.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <cassert>

#include "steklov/base/sorted.h"
#include "steklov/base/tasks.h"
#include "steklov/base/thread_buffer.h"
#include "steklov/condensation/frontal/kernels/symmetric_kernels.h"

namespace steklov {
namespace {

/// Cells are assembled into one front while they have this many unknowns, counted with repeats.
constexpr std::size_t leaf_size = 64;
/// A subtree with more than this many unknowns is a task of its own.
constexpr std::size_t task_size = 1024;

/// The stage of the unknowns that a merge at this depth completes. The next stage is for those that it
/// postpones.
unsigned stage_at(unsigned depth) {
  constexpr unsigned root_stage = 1U << 21U;  // far more than twice the depth of any tree
  return root_stage - 2 * depth;
}

/// Each merge below this one parts its positions in two halves, and a half of one cell has no merge.
[[maybe_unused]] bool is_nested(const CellTree& tree, unsigned merge, unsigned first, unsigned last) {
  if (last - first == 1) {
    return merge == CellTree::single_cell;
  }
  const CellTree::Merge& node = tree.merges.at(merge);
  return first < node.split && node.split < last && is_nested(tree, node.left, first, node.split) &&
         is_nested(tree, node.right, node.split, last);
}

}  // namespace

Key Subtree::limit() const {
  return make_key(stage_at(depth) + 2, 0);
}

Eliminator::Eliminator(const CellMatrices& cells, const CellTree& tree, const Progress& progress)
    : cells_(cells),
      tree_(tree),
      progress_(progress),
      offsets_(tree.order.size() + 1),
      stages_(cells.n_unknowns()) {
  assert(tree.merges.size() + 1 == tree.order.size() && is_nested(tree, 0, 0, tree.order.size()));
  assert(sorted_set(tree.order).size() == tree.order.size() && "no cell stands twice");
  find_stages();
}

bool Eliminator::is_leaf(const Subtree& subtree) const {
  return subtree.last - subtree.first == 1 || offsets_[subtree.last] - offsets_[subtree.first] <= leaf_size;
}

std::array<Subtree, 2> Eliminator::halves(const Subtree& subtree) const {
  const CellTree::Merge& node = tree_.merges[subtree.merge];
  return {{{node.left, subtree.first, node.split, subtree.depth + 1},
           {node.right, node.split, subtree.last, subtree.depth + 1}}};
}

void Eliminator::postpone(unsigned unknown, const Subtree& subtree) {
  stages_[unknown] = std::max(stages_[unknown], stage_at(subtree.depth) + 1);
}

void Eliminator::leave(unsigned unknown) {
  stages_[unknown] = stage_at(0) + 2;
}

Front Eliminator::reduce(const Subtree& subtree, FactorTree* factors) {
  const Key limit = make_key(stage_at(subtree.depth) + 1, 0);
  Factor* factor = factors != nullptr ? &factors->factor : nullptr;
  if (is_leaf(subtree)) {
    return merge_fronts(assemble(subtree.first, subtree.last), {}, limit, factor);
  }
  std::array<Front, 2> fronts;
  for_both_halves(offsets_[subtree.last] - offsets_[subtree.first] > task_size, [&](int side) {
    fronts[side] = reduce(halves(subtree)[side], FactorTree::add_child(factors, side));
  });
  constexpr unsigned reported_levels = 7;  // their merges take nearly all the time
  constexpr unsigned reported_merges = (1U << reported_levels) - 1;
  if (progress_ && subtree.depth < reported_levels) {
    const std::lock_guard lock(progress_mutex_);
    progress_("condensation: " + std::to_string(merges_done_++ * 100 / reported_merges) +
              "% of the large merges");
  }
  Front merged = merge_fronts(fronts[0], fronts[1], limit, factor);
  assert(merged.is_consistent() || tbb::is_current_task_group_canceling());
  merged.flops += fronts[0].flops + fronts[1].flops;
  merged.negative_pivots += fronts[0].negative_pivots + fronts[1].negative_pivots;
  return merged;
}

void Eliminator::find_stages() {
  // An unknown is complete in the smallest subtree that holds its first and its last cell.
  std::vector<std::pair<unsigned, unsigned>> spans(stages_.size(), {~0U, 0});
  for (unsigned position = 0; position < tree_.order.size(); ++position) {
    const IndexView unknowns = cells_.unknowns(tree_.order[position]);
    offsets_[position + 1] = offsets_[position] + unknowns.size();
    for (const unsigned unknown : unknowns) {
      spans[unknown] = {std::min(spans[unknown].first, position), position};
    }
  }
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, stages_.size(), 4096), [&](const auto& range) {
    for (std::size_t unknown = range.begin(); unknown < range.end(); ++unknown) {
      stages_[unknown] = stage_of(spans[unknown].first, spans[unknown].second);
    }
  });
}

unsigned Eliminator::stage_of(unsigned first, unsigned last) const {
  if (first >= last) {
    return 0;
  }
  unsigned depth = 0;
  for (const CellTree::Merge* node = tree_.merges.data(); last < node->split || first >= node->split;
       ++depth) {
    node = &tree_.merges[last < node->split ? node->left : node->right];
  }
  return stage_at(depth);
}

Front Eliminator::assemble(unsigned first, unsigned last) const {
  Front front;
  struct Workspace {
    std::vector<std::pair<Key, unsigned>> uses;
    std::vector<Index> places;
    std::vector<Complex> storage;
  };
  ThreadBuffer<Workspace> buffer;
  auto& [uses, places, storage] = *buffer;
  uses.clear();
  for (unsigned position = first; position < last; ++position) {
    for (const unsigned unknown : cells_.unknowns(tree_.order[position])) {
      uses.emplace_back(make_key(stages_[unknown], unknown), uses.size());
    }
  }
  std::sort(uses.begin(), uses.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  places.resize(uses.size());
  front.keys.reserve(uses.size());
  for (const auto& [key, use] : uses) {
    if (front.keys.empty() || front.keys.back() != key) {
      front.keys.push_back(key);
    }
    places[use] = static_cast<Index>(front.keys.size()) - 1;
  }
  const auto size = static_cast<Index>(front.keys.size());
  front.matrix = LowerTriangle(size);
  front.matrix.entries().setZero();
  front.scales.assign(size, 0);
  const Index* place = places.data();
  for (unsigned position = first; position < last; ++position) {
    const auto count = static_cast<Index>(offsets_[position + 1] - offsets_[position]);
    storage.resize(count * count);
    cells_.compute(tree_.order[position], {storage.data(), count, count});
    for (Index j = 0; j < count; ++j) {
      const Complex* from = &storage[j * count];
      Complex* to = front.matrix.column(place[j]);
      double largest = 0;
      for (Index i = 0; i < count; ++i) {
        if (place[i] >= place[j]) {
          to[place[i]] += from[i];
        }
        largest = std::max(largest, magnitude(from[i]));
      }
      front.scales[place[j]] += largest;
    }
    place += count;
  }
  constexpr std::size_t most_kept = 1U << 22U;  // a cell of degree 8 with three components has more
  if (storage.capacity() > most_kept) {
    storage = std::vector<Complex>();
  }
  return front;
}

}  // namespace steklov
