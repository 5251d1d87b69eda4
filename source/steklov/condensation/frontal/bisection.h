#pragma once

#include <steklov/condensation/cell_tree.h>
#include <steklov/types.h>

namespace steklov {

struct CoarseCells {
  std::vector<Point> centers;
  /// Each cell's neighbour across each of its faces, or −1 for none.
  std::vector<std::array<int, 6>> neighbours;
  /// Whether the cells are tetrahedra or layers. A plane leaves a jagged cut among them, with nearly twice
  /// the faces of the best.
  bool are_irregular = false;
  /// They are simplices of degree 1, with so few unknowns that a careful cut of a small group does not pay.
  bool are_linear = false;
};

/// Groups the cells by cutting them in two, again and again: with planes, or by their graph.
CellTree bisect(const CoarseCells& cells, unsigned dimension);

}  // namespace steklov
