#pragma once

#include <steklov/condensation/cell_tree.h>

namespace steklov {

/// The tree of some cells, which merge in the same order. `numbers` has each cell's new number, or −1 to
/// leave it out.
CellTree subtree_of(const CellTree& tree, const std::vector<int>& numbers);

}  // namespace steklov
