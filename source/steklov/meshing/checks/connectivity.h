#pragma once

#include "steklov/mesh/elements/elements.h"

namespace steklov {

/// One side of a cell, which is named by its place in the list of cells.
struct Side {
  std::size_t cell = 0;
  unsigned number = 0;
};

/// How cells hang together. Only a common side joins two cells: functions in H¹ take no notice of a common
/// point, nor of a common edge in space.
struct Connectivity {
  Connectivity() = default;
  /// Throws InputError for a cell that is degenerate, not convex or overlaps its neighbour.
  Connectivity(const RawMesh& mesh, const std::vector<RawElement>& cells);

  /// For each cell, whether its corners are listed in the negative orientation, and its connected part, from
  /// 0.
  std::vector<bool> is_negative;
  std::vector<unsigned> part;
  unsigned n_parts = 0;
  /// The sides that belong to one cell only, by ascending cell.
  std::vector<Side> boundary;
  /// For each cell and corner, a number for the fan of cells that are joined around that corner's point.
  std::vector<std::array<std::size_t, 8>> fans;
};

}  // namespace steklov
