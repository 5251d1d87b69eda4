#pragma once

#include <steklov/mesh/mesh.h>
#include <steklov/types.h>

#include <functional>

namespace steklov {

/// Halves all edges of the cells to be split, and the longest edge of every face that has a halved one. A
/// simplex is then bisected at its halved edges, the longest first. So neighbours cut their common face
/// alike, and no node hangs (Plaza and Carey, Appl. Numer. Math. 32, 2000).
void bisect_tetrahedra(const std::vector<Change>& changes, Mesh& mesh);

/// At this share of the way between two vertices.
struct EdgeCut {
  unsigned from;
  unsigned to;
  double share;
};

/// Bisects in the same way at these edges alone, each given once. The new vertices follow the old ones, in
/// this order.
void cut_edges(const std::vector<EdgeCut>& edges, Mesh& mesh);

/// Takes points of the unit cube into a hexahedron.
using CubeMap = std::function<Point(const Point&)>;

/// Cuts each hexahedron into six tetrahedra, which follow its map with polynomials of this degree. What they
/// miss of it joins the mesh's distance from the model.
void cut_into_tetrahedra(const std::vector<CubeMap>& maps, unsigned degree, Mesh& mesh);

}  // namespace steklov
