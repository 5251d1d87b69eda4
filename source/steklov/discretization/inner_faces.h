#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/discretization/elements/basis.h"

namespace steklov {

/// A face between two cells, as the finer of them has it.
struct InnerFace {
  /// The cell's `ReferenceFace`, as it lies in the neighbour's reference cell.
  ReferenceFace in_neighbour(ReferenceFace own) const {
    for (unsigned d = 0; d < 3; ++d) {
      own.origin[d] = doubled_corners[d] / 2.0;
      own.tangents[0][d] = doubled_corners[3 + d] / 2.0 - own.origin[d];
      own.tangents[1][d] = doubled_corners[6 + d] / 2.0 - own.origin[d];
    }
    return own;
  }

  unsigned cell;
  unsigned face;
  unsigned neighbour;
  /// Twice the coordinates there of that face's origin and of the ends of its tangents, which are 0, ½ or 1.
  std::array<unsigned char, 9> doubled_corners;
};

/// Each inner face once. The mesh must not be distributed.
std::vector<InnerFace> inner_faces(const Mesh& mesh);

}  // namespace steklov
