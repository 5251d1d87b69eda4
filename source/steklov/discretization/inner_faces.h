#pragma once

#include <steklov/mesh/mesh.h>

namespace steklov {

/// A face between two cells, as the finer of them has it.
struct InnerFace {
  std::size_t cell;
  unsigned face;
  std::size_t neighbour;
  /// The origin of the cell's `ReferenceFace` and the ends of its tangents, in the neighbour's reference
  /// cell.
  std::array<Point, 3> corners;
};

/// Each inner face once. The mesh must not be distributed.
std::vector<InnerFace> inner_faces(const Mesh& mesh);

}  // namespace steklov
