#pragma once

#include <steklov/matrix_types.h>

#include <functional>
#include <memory>

namespace steklov {

class CutMesh;

/// Takes points of the unit square or cube into a cell.
using TensorCellMap = std::function<Point(const Point&)>;

/// What a triangulation does not hold of its cells' shapes. Its tetrahedra are straight, and after refinement
/// its new vertices lie in those, not in the curved ones.
struct CurvedCells {
  bool is_curved(std::size_t cell) const { return !nodes.empty() && nodes[cell].size() > 0; }

  /// The degree of the polynomials that give the tetrahedra's shapes.
  unsigned degree = 1;
  /// The nodes of each tetrahedron, with a row for each node of the `Simplex`, or none for a straight one.
  /// Empty if all are straight.
  std::vector<RealMatrix> nodes;
  /// The least degree of a curved hexahedron's map. A rougher one may be off by more than a thin cell is
  /// thick.
  unsigned least_degree = 1;
  /// The record of the cutting, if the cells were cut from those of another mesh.
  std::shared_ptr<const CutMesh> cut{};
};

}  // namespace steklov
