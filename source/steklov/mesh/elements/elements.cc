#include "steklov/mesh/elements/elements.h"

#include <algorithm>

#include <steklov/error.h>

#include <cmath>

#include "rim/support/memory.h"
#include "steklov/base/text.h"

namespace steklov {

void RawMesh::add_element(unsigned dimension, const std::vector<unsigned>& corners, unsigned group,
                          std::size_t number) {
  const auto [place, is_new] = added_blocks_.try_emplace({dimension, corners.size(), group}, blocks.size());
  if (is_new) {
    blocks.push_back(
        {ElementKind::straight(dimension, corners.size()), {GroupName::numbered(group)}, {}, {}});
  }
  Block& block = blocks[place->second];
  block.nodes.insert(block.nodes.end(), corners.begin(), corners.end());
  block.numbers.push_back(number);
}

PointSet point_set(std::vector<unsigned> points) {
  std::sort(points.begin(), points.end());
  PointSet set;
  set.fill(~0U);
  std::unique_copy(points.begin(), points.end(), set.begin());
  return set;
}

unsigned Labels::extended(unsigned label, const Groups& more) {
  Groups all = groups_[label];
  all.insert(more.begin(), more.end());
  const auto [entry, is_new] = labels_.emplace(all, groups_.size());
  if (is_new) {
    groups_.push_back(std::move(all));
  }
  return entry->second;
}

std::vector<unsigned> RawElement::corners() const {
  const unsigned* first = &block->nodes[position * block->nodes_per_element()];
  return {first, first + block->corners};
}

std::vector<unsigned> RawElement::corners(unsigned side) const {
  std::vector<unsigned> points = block->sides()[side];
  std::transform(points.begin(), points.end(), points.begin(), [&](unsigned i) { return node(i); });
  return points;
}

std::vector<long> RawElement::corner_numbers(const RawMesh& mesh) const {
  std::vector<long> numbers(block->corners);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = mesh.point_numbers[node(i)];
  }
  return numbers;
}

std::vector<std::pair<RawElement, unsigned>> free_sides_of_solids(const RawMesh& mesh) {
  std::map<PointSet, std::pair<RawElement, unsigned>> unmatched;
  for (const RawMesh::Block& block : mesh.blocks) {
    for (std::size_t i = 0; block.dimension == 3 && i < block.numbers.size(); ++i) {
      const RawElement element{&block, i};
      for (unsigned side = 0; side < block.sides().size(); ++side) {
        if (const PointSet corners = point_set(element.corners(side)); unmatched.erase(corners) == 0) {
          unmatched[corners] = {element, side};
        }
      }
    }
  }
  std::vector<std::pair<RawElement, unsigned>> sides(unmatched.size());
  std::transform(unmatched.begin(), unmatched.end(), sides.begin(),
                 [](const auto& entry) { return entry.second; });
  return sides;
}

void require_memory_for_cells(double count, unsigned dimension, const std::string& whose) {
  // So much does deal.II take for a triangle that is cut up, and a run for a tetrahedron of degree 2.
  const double bytes = count * (dimension == 2 ? 2500 : 3200);
  if (bytes > rim::usable_memory()) {
    throw InputError(text(whose, count, " elements need about ", rim::format_bytes(bytes), " of memory"));
  }
}

void require_memory_for_mesh_size(double count, unsigned dimension) {
  require_memory_for_cells(std::round(count), dimension, "Relative mesh size is too small: the expected ");
}

std::string describe_element(const RawMesh& mesh, const RawElement& element) {
  return text("element ", element.block->numbers[element.position], " at ",
              describe(mesh.points[element.node(0)], element.block->dimension));
}

std::string describe_node(const RawMesh& mesh, unsigned point, unsigned dimension) {
  return text("node ", mesh.point_numbers[point], " at ", describe(mesh.points[point], dimension));
}

}  // namespace steklov
