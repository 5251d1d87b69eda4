#pragma once

#include <steklov/mesh/mesh.h>
#include <steklov/types.h>

#include "steklov/mesh/elements/elements.h"

namespace steklov {

/// The numbers of the corners of a vertex, an edge, a face or a cell. A cell's are in deal.II's order.
using Vertices = std::vector<unsigned>;

/// The vertices of one of deal.II's cells or faces.
template <typename Object>
Vertices vertices_of(const Object& object) {
  Vertices vertices;
  for (const unsigned v : object->vertex_indices()) {
    vertices.push_back(object->vertex_index(v));
  }
  return vertices;
}

/// The sides of a cell. Those of a quadrilateral or a hexahedron are in deal.II's order, and those of a
/// simplex in that of the opposite corners.
std::vector<Vertices> sides_of(const Vertices& cell, unsigned dimension);

/// The boundary id of each active face that has one, on the boundary or as an inner side.
ByPointSet<unsigned> side_ids(const Mesh& mesh);

/// Coarse cells in place of all that a mesh has.
struct NewCells {
  /// `old_side` names the side among `ids` in which a new face lies, if it lies in one. Manifolds are
  /// removed.
  void replace_those_of(Mesh& mesh, const ByPointSet<unsigned>& ids,
                        const std::function<PointSet(const Vertices&)>& old_side) const;

  std::vector<Point> points;
  std::vector<Vertices> cells{};
  std::vector<unsigned> materials{};
};

}  // namespace steklov
