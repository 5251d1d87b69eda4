#pragma once

#include <array>
#include <boost/container_hash/hash.hpp>
#include <map>
#include <unordered_map>

#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// Up to eight points, ascending, padded with the largest index. It names an edge, a face or a cell.
using PointSet = std::array<unsigned, 8>;
PointSet point_set(std::vector<unsigned> points);
template <typename Value>
using ByPointSet = std::unordered_map<PointSet, Value, boost::hash<PointSet>>;

/// Numbers the combinations of groups that occur. Label 0 is in no group.
class Labels {
 public:
  /// The label of what is in the groups of `label`, and in `more`.
  unsigned extended(unsigned label, const Groups& more);
  const std::vector<Groups>& groups() const { return groups_; }

 private:
  std::vector<Groups> groups_{Groups()};
  std::map<Groups, unsigned> labels_{{Groups(), 0}};
};

/// One element of a raw mesh.
struct RawElement {
  unsigned node(std::size_t i) const { return block->nodes[position * block->nodes_per_element() + i]; }
  /// The points at the element's corners, or at those of one of its sides.
  std::vector<unsigned> corners() const;
  std::vector<unsigned> corners(unsigned side) const;
  /// What the file calls its corners.
  std::vector<long> corner_numbers(const RawMesh& mesh) const;

  const RawMesh::Block* block = nullptr;
  std::size_t position = 0;
  unsigned label = 0;
};

/// The sides that belong to one solid element alone, each with that element and its number there.
std::vector<std::pair<RawElement, unsigned>> free_sides_of_solids(const RawMesh& mesh);

/// Throws InputError unless so many cells fit in memory. The message begins with `whose`.
void require_memory_for_cells(double count, unsigned dimension, const std::string& whose);
/// The same for the cells that `Relative mesh size` is expected to give.
void require_memory_for_mesh_size(double count, unsigned dimension);

/// Words for an element in a message: the number that the file gives it, and its place.
std::string describe_element(const RawMesh& mesh, const RawElement& element);
std::string describe_node(const RawMesh& mesh, unsigned point, unsigned dimension);

}  // namespace steklov
