#pragma once

#include <steklov/mesh/mesh.h>

namespace steklov {

/// The order in which cells are merged: a binary tree, each of whose nodes covers a range of `order`.
struct CellTree {
  static constexpr unsigned single_cell = 0;

  struct Merge {
    /// The first position of the right part.
    unsigned split = 0;
    /// Indices into `merges`, or `single_cell`.
    unsigned left = single_cell;
    unsigned right = single_cell;
  };

  std::vector<unsigned> order;
  /// The root comes first. Empty for a mesh of one cell.
  std::vector<Merge> merges;
};

/// Follows the refinement tree, two siblings at a time, and groups coarse cells by recursive bisection. On a
/// distributed mesh it has this process's cells.
CellTree make_cell_tree(const Mesh& mesh);

}  // namespace steklov
