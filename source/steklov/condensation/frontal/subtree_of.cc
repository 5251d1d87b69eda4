#include "steklov/condensation/frontal/subtree_of.h"

namespace steklov {
namespace {

/// `kept` counts the cells that stay before each position. Returns the new merge.
unsigned copy_merges(const CellTree& tree, const std::vector<unsigned>& kept, unsigned merge, unsigned first,
                     unsigned last, CellTree& part) {
  if (kept[last] - kept[first] <= 1) {
    return CellTree::single_cell;
  }
  const CellTree::Merge& old = tree.merges[merge];
  const auto left = [&] { return copy_merges(tree, kept, old.left, first, old.split, part); };
  const auto right = [&] { return copy_merges(tree, kept, old.right, old.split, last, part); };
  if (kept[old.split] == kept[first] || kept[old.split] == kept[last]) {
    return kept[old.split] == kept[first] ? right() : left();
  }
  const unsigned own = part.merges.size();
  part.merges.emplace_back();
  const CellTree::Merge filled{kept[old.split], left(), right()};
  part.merges[own] = filled;
  return own;
}

}  // namespace

CellTree subtree_of(const CellTree& tree, const std::vector<int>& numbers) {
  CellTree part;
  std::vector<unsigned> kept{0};
  for (const unsigned cell : tree.order) {
    if (numbers[cell] >= 0) {
      part.order.push_back(numbers[cell]);
    }
    kept.push_back(part.order.size());
  }
  copy_merges(tree, kept, 0, 0, tree.order.size(), part);
  return part;
}

}  // namespace steklov
