#include "steklov/mesh/elements/elements.h"

#include <algorithm>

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

std::string describe_element(const RawMesh& mesh, const RawElement& element) {
  return text("element ", element.block->numbers[element.position], " at ",
              describe(mesh.points[element.node(0)], element.block->dimension));
}

std::string describe_node(const RawMesh& mesh, unsigned point, unsigned dimension) {
  return text("node ", mesh.point_numbers[point], " at ", describe(mesh.points[point], dimension));
}

}  // namespace steklov
