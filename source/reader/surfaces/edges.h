#pragma once

#include <boost/container/small_vector.hpp>
#include <boost/container_hash/hash.hpp>
#include <unordered_map>

#include "reader/surfaces/surface.h"

namespace steklov {

/// The ends of an edge, ascending.
using Edge = std::pair<unsigned, unsigned>;

/// The edge from a triangle's corner i to the next.
inline Edge edge_of(const Surface::Triangle& triangle, std::size_t i) {
  return std::minmax(triangle.corners[i % 3], triangle.corners[(i + 1) % 3]);
}

/// The corner that is not on an edge of the triangle.
inline unsigned corner_opposite(const Surface::Triangle& triangle, const Edge& edge) {
  return triangle.corners[0] + triangle.corners[1] + triangle.corners[2] - edge.first - edge.second;
}

/// The triangles at each edge of a surface. While it is in use, they must be changed through it.
class Edges {
 public:
  using Triangles = boost::container::small_vector<std::size_t, 2>;

  explicit Edges(Surface& surface);

  /// Empty if there is no such edge.
  const Triangles& at(const Edge& edge) const;
  /// All edges, in the order of the triangles.
  std::vector<Edge> all() const;
  /// The edges that have one triangle alone.
  std::vector<Edge> open() const;

  void replace(std::size_t place, const Surface::Triangle& triangle);
  /// Cuts each triangle at the edge in two, through this point.
  void split(const Edge& edge, unsigned point);

 private:
  void enter(std::size_t place);

  Surface& surface_;
  std::unordered_map<Edge, Triangles, boost::hash<Edge>> triangles_;
};

}  // namespace steklov
