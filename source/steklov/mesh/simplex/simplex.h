#pragma once

#include <steklov/matrix_types.h>

// Lagrange polynomials of any degree on a line, a triangle or a tetrahedron. The nodes are Isaac's (SIAM J.
// Sci. Comput. 42, 2020): those of an edge are Gauss-Lobatto points, and those of a face depend on that face
// alone, so neighbours agree however they are turned. The polynomials come from Dubiner's orthogonal ones (J.
// Sci. Comput. 6, 1991).
namespace steklov {

/// A node's index: the degree times the barycentric coordinates that it would have among evenly spaced nodes.
using LatticeIndex = std::array<unsigned, 4>;

/// A row for each point, with its weight for each corner.
using Barycentric = RealMatrix;

struct Simplex {
  /// The nodes' indices in VTK's order: corners, edges, faces, interior.
  std::vector<LatticeIndex> lattice() const;
  const Barycentric& nodes() const;
  Barycentric even_nodes() const;
  /// The last nodes, which lie on no side.
  Barycentric inner_nodes() const;

  /// The Lagrange polynomials, with a row for each point and a column for each node. With `direction` d, the
  /// derivatives along the edge from corner 0 to corner d + 1.
  RealMatrix lagrange(const Barycentric& points, int direction = -1) const;
  /// The same table for Dubiner's orthogonal polynomials, with a column for each of them.
  RealMatrix dubiner(const Barycentric& points, int direction = -1) const;

  unsigned dimension;
  unsigned degree;
};

/// The corner that is not on a side, for deal.II's numbers of the sides.
constexpr unsigned opposite_corner(unsigned dimension, unsigned side) {
  return dimension == 2 ? (side + 2) % 3 : 3 - side;
}

/// These convert from and to the coordinates of the unit simplex, which are the weights of the corners 1, 2
/// and 3.
Barycentric barycentric(unsigned dimension, const std::vector<Point>& points);
std::vector<Point> cartesian(const Barycentric& points);

/// Duffy's map, which collapses the unit square or cube onto the unit simplex, and its inverse. A polynomial
/// keeps its degree, in each direction.
Point collapsed(const Point& in_cube);
Point expanded(const Point& in_simplex);
/// The side of the square or cube that becomes the one opposite to a corner.
constexpr unsigned cube_side_opposite(unsigned corner) {
  return corner == 0 ? 1 : 2 * (corner - 1);
}

}  // namespace steklov
