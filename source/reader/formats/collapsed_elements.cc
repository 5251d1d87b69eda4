#include "reader/formats/collapsed_elements.h"

#include <algorithm>

#include "steklov/mesh/elements/elements.h"

namespace steklov {
namespace {

using Nodes = std::vector<unsigned>;

Nodes without_repeats(Nodes ring) {
  ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
  if (ring.size() > 1 && ring.back() == ring.front()) {
    ring.pop_back();
  }
  return ring;
}

bool holds(const Nodes& nodes, unsigned node) {
  return std::count(nodes.begin(), nodes.end(), node) > 0;
}

/// The corners of the solid that a collapsed brick is, in the order of its kind. Empty if it is of no kind.
Nodes corners_of_collapsed_brick(const RawElement& brick, const std::set<unsigned>& distinct) {
  std::map<std::size_t, std::vector<Nodes>> faces;
  for (unsigned side = 0; side < brick.block->sides().size(); ++side) {
    const Nodes face = without_repeats(brick.corners(side));
    faces[face.size()].push_back(face);
  }
  const std::array counts{distinct.size(), faces[3].size(), faces[4].size()};
  using Counts = std::array<std::size_t, 3>;
  if (counts == Counts{4, 4, 0} || counts == Counts{5, 4, 1}) {
    Nodes corners = faces[distinct.size() - 1][0];
    corners.push_back(*std::find_if(distinct.begin(), distinct.end(),
                                    [&](unsigned node) { return !holds(corners, node); }));
    return corners;
  }
  if (counts != Counts{6, 2, 3}) {
    return {};
  }
  const Nodes& bottom = faces[3][0];
  std::map<unsigned, unsigned> above;
  for (const Nodes& wall : faces[4]) {
    for (std::size_t i = 0; i < wall.size(); ++i) {
      if (const unsigned next = wall[(i + 1) % wall.size()]; holds(bottom, wall[i]) && !holds(bottom, next)) {
        above[wall[i]] = next;
      }
    }
  }
  return above.size() == 3
             ? Nodes{bottom[0], bottom[1], bottom[2], above[bottom[0]], above[bottom[1]], above[bottom[2]]}
             : Nodes();
}

}  // namespace

void replace_collapsed_elements(RawMesh& mesh) {
  unsigned highest = 0;
  for (const RawMesh::Block& block : mesh.blocks) {
    highest = std::max(highest, block.dimension);
  }
  std::vector<RawMesh::Block> blocks;
  for (RawMesh::Block& block : mesh.blocks) {
    if (block.order > 1 || !block.is_tensor_product()) {
      blocks.push_back(std::move(block));
      continue;
    }
    std::map<std::size_t, RawMesh::Block> by_corners;
    for (std::size_t i = 0; i < block.numbers.size(); ++i) {
      const RawElement element{&block, i};
      Nodes corners = element.corners();
      if (const std::set<unsigned> distinct(corners.begin(), corners.end());
          distinct.size() < corners.size()) {
        const Nodes fewer =
            block.dimension == 3 ? corners_of_collapsed_brick(element, distinct) : without_repeats(corners);
        if (fewer.size() > block.dimension) {
          corners = fewer;
        } else if (block.dimension < highest) {
          continue;
        }
      }
      RawMesh::Block& own = by_corners[corners.size()];
      if (own.numbers.empty()) {
        own = {ElementKind::straight(block.dimension, corners.size()), block.groups, {}, {}};
      }
      own.nodes.insert(own.nodes.end(), corners.begin(), corners.end());
      own.numbers.push_back(block.numbers[i]);
    }
    for (auto& entry : by_corners) {
      blocks.push_back(std::move(entry.second));
    }
  }
  mesh.blocks = std::move(blocks);
}

}  // namespace steklov
