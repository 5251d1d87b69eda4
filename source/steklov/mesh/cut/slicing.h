#pragma once

#include <boost/container_hash/hash.hpp>
#include <map>
#include <unordered_map>

#include "steklov/mesh/cut/cutter.h"

namespace steklov {

/// Two vertices of a mesh, or two corners of a tetrahedron.
using VertexPair = std::pair<unsigned, unsigned>;
template <typename Value>
using ByEdge = std::unordered_map<VertexPair, Value, boost::hash<VertexPair>>;

/// The barycentric coordinates at this share of the way from one of a cell's corners to another.
inline Eigen::RowVector4d between(unsigned from, unsigned to, double share) {
  return (1 - share) * Eigen::RowVector4d::Unit(from) + share * Eigen::RowVector4d::Unit(to);
}

/// Cuts cells into slices, and those into tetrahedra. `shares` has all vertices that attract the layers. One
/// without any stays a corner of every slice. The shares of a vertex that has one of the `radii` are of that
/// length.
void slice_tetrahedra(std::map<unsigned, Layers::Shares> shares, std::map<unsigned, double> radii,
                      CutMesh& mesh);

}  // namespace steklov
