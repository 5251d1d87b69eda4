#pragma once

#include <array>
#include <boost/container_hash/hash.hpp>
#include <set>
#include <unordered_map>

#include "steklov/geometry/raw_mesh.h"

namespace steklov {

/// Up to eight points, ascending, padded with the largest index. It names an edge, a face or a cell.
using PointSet = std::array<unsigned, 8>;
PointSet point_set(std::vector<unsigned> points);
template <typename Value>
using ByPointSet = std::unordered_map<PointSet, Value, boost::hash<PointSet>>;

/// One element of a raw mesh.
struct RawElement {
  unsigned node(std::size_t i) const { return block->nodes[position * block->nodes_per_element() + i]; }
  std::vector<unsigned> corners() const;

  const RawMesh::Block* block = nullptr;
  std::size_t position = 0;
  /// An index into `Elements::names`.
  unsigned label = 0;
};

/// The elements of one dimension, each once: format 2.2 repeats an element for each of its groups.
struct Elements {
  Elements(const RawMesh& mesh, unsigned dimension);

  std::vector<RawElement> list;
  /// Places in `list`, by corners.
  ByPointSet<std::size_t> places;
  /// The names of each label. Label 0 has none.
  std::vector<std::set<std::string>> names{{}};
};

/// The corners that share an edge with a corner, in an order that is right-handed in a positive cell.
std::vector<unsigned> neighbours_of_corner(const RawMesh::Block& block, unsigned corner);

/// Throws InputError for a cell that is degenerate, not convex or overlaps its neighbour. Returns for each
/// cell whether its corners are listed in the negative orientation.
std::vector<bool> check_cells(const RawMesh& mesh, const Elements& cells);

}  // namespace steklov
