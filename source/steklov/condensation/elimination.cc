#include "steklov/condensation/elimination.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <mutex>

#include "steklov/condensation/symmetric_kernels.h"

namespace steklov {
namespace {

/// Cells are assembled into one front while they have this many unknowns, counted with repeats.
constexpr std::size_t leaf_size = 64;
/// A subtree with more than this many is a task.
constexpr std::size_t task_size = 1024;
/// The turn of an unknown is this less the depth of the merge that completes it.
constexpr unsigned root_turn = 1U << 20U;

class Eliminator {
 public:
  Eliminator(const CellMatrices& cells, const CellTree& tree, const std::vector<unsigned>& kept,
             const Progress& progress)
      : cells_(cells),
        tree_(tree),
        progress_(progress),
        offsets_(tree.order.size() + 1),
        turns_(cells.n_unknowns()) {
    find_turns();
    for (const unsigned unknown : kept) {
      turns_[unknown] = root_turn + 1;
    }
  }

  /// The front of the positions first … last − 1, which `merge` joins.
  Front reduce(unsigned merge, unsigned first, unsigned last, unsigned depth, FactorTree* factors) {
    const Key limit = make_key(root_turn - depth + 1, 0);
    Factor* factor = factors != nullptr ? &factors->factor : nullptr;
    const std::size_t size = offsets_[last] - offsets_[first];
    if (last - first == 1 || size <= leaf_size) {
      return merge_fronts(assemble(first, last), {}, limit, factor);
    }
    const CellTree::Merge& node = tree_.merges[merge];
    std::array<Front, 2> fronts;
    const auto child = [&](std::size_t side) {
      return factors != nullptr ? (factors->children[side] = std::make_unique<FactorTree>()).get() : nullptr;
    };
    const auto left = [&] { fronts[0] = reduce(node.left, first, node.split, depth + 1, child(0)); };
    const auto right = [&] { fronts[1] = reduce(node.right, node.split, last, depth + 1, child(1)); };
    if (size > task_size) {
      tbb::parallel_invoke(left, right);
    } else {
      left();
      right();
    }
    if (progress_ && depth < 7) {
      const std::lock_guard lock(progress_mutex_);
      progress_("condensation: " + std::to_string(merges_done_++ * 100 / 127) + "% of the large merges");
    }
    Front merged = merge_fronts(fronts[0], fronts[1], limit, factor);
    merged.flops += fronts[0].flops + fronts[1].flops;
    return merged;
  }

 private:
  void find_turns() {
    // An unknown is complete in the smallest subtree that holds its first and its last cell.
    std::vector<std::pair<unsigned, unsigned>> spans(turns_.size(), {~0U, 0});
    for (unsigned position = 0; position < tree_.order.size(); ++position) {
      const IndexView unknowns = cells_.unknowns(tree_.order[position]);
      offsets_[position + 1] = offsets_[position] + unknowns.size();
      for (const unsigned unknown : unknowns) {
        spans[unknown] = {std::min(spans[unknown].first, position), position};
      }
    }
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, turns_.size(), 4096), [&](const auto& range) {
      for (std::size_t unknown = range.begin(); unknown < range.end(); ++unknown) {
        turns_[unknown] = turn_of(spans[unknown].first, spans[unknown].second);
      }
    });
  }

  unsigned turn_of(unsigned first, unsigned last) const {
    if (first >= last) {
      return 0;
    }
    unsigned turn = root_turn;
    for (const CellTree::Merge* node = tree_.merges.data(); last < node->split || first >= node->split;
         --turn) {
      node = &tree_.merges[last < node->split ? node->left : node->right];
    }
    return turn;
  }

  /// The plain sum of some cells' matrices.
  Front assemble(unsigned first, unsigned last) const {
    Front front;
    thread_local std::vector<std::pair<Key, unsigned>> uses;
    thread_local std::vector<Index> places;
    thread_local std::vector<Complex> storage;
    uses.clear();
    for (unsigned position = first; position < last; ++position) {
      for (const unsigned unknown : cells_.unknowns(tree_.order[position])) {
        uses.emplace_back(make_key(turns_[unknown], unknown), uses.size());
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
    front.matrix.set_zero();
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
    return front;
  }

  const CellMatrices& cells_;
  const CellTree& tree_;
  const Progress& progress_;
  /// The number of unknowns, with repeats, of the cells before each position.
  std::vector<std::size_t> offsets_;
  std::vector<unsigned> turns_;
  std::mutex progress_mutex_;
  unsigned merges_done_ = 0;
};

/// Visits each factor before and after its subtrees, which are tasks near the top.
template <typename Before, typename After>
void walk(const FactorTree& tree, unsigned depth, const Before& before, const After& after) {
  before(tree.factor);
  const auto left = [&] { walk(*tree.children[0], depth + 1, before, after); };
  const auto right = [&] { walk(*tree.children[1], depth + 1, before, after); };
  if (tree.children[0] && depth < 8) {
    tbb::parallel_invoke(left, right);
  } else if (tree.children[0]) {
    left();
    right();
  }
  after(tree.factor);
}

}  // namespace

Front eliminate(const CellMatrices& cells, const CellTree& tree, const std::vector<unsigned>& kept,
                FactorTree* factors, const Progress& progress) {
  const rim::SerialBlas serial;
  return Eliminator(cells, tree, kept, progress).reduce(0, 0, tree.order.size(), 0, factors);
}

void FactorTree::reduce_loads(Batch& loads) const {
  tbb::spin_mutex shared_rows;
  walk(
      *this, 0, [](const Factor&) {}, [&](const Factor& own) { own.reduce_loads(loads, shared_rows); });
}

void FactorTree::substitute(Batch& values) const {
  walk(
      *this, 0, [&](const Factor& own) { own.substitute(values); }, [](const Factor&) {});
}

Complex FactorTree::log_determinant() const {
  const Complex own = 2.0 * factor.columns.diagonal().array().log().sum();
  return children[0] ? own + children[0]->log_determinant() + children[1]->log_determinant() : own;
}

}  // namespace steklov
