#pragma once

#include <steklov/matrix_types.h>

namespace steklov {

/// The shapes of a mesh's tetrahedra, as polynomials of one degree. The triangulation holds only straight
/// cells, and after refinement its new vertices lie in those, not in the curved ones.
struct CurvedCells {
  bool is_curved(std::size_t cell) const { return !nodes.empty() && nodes[cell].size() > 0; }

  unsigned degree = 1;
  /// By cell, with a row for each node of the `Simplex`, or none for a straight cell. Empty if all are
  /// straight.
  std::vector<RealMatrix> nodes;
};

}  // namespace steklov
