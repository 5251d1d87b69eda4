#include "steklov/geometry/elements.h"

#include <steklov/error.h>

#include <Eigen/LU>
#include <algorithm>

#include "steklov/text.h"

namespace steklov {
namespace {

using Corners = std::vector<unsigned>;

std::string describe_element(const RawMesh& mesh, const RawElement& cell) {
  return text("element ", cell.block->numbers[cell.position], " at ",
              describe(mesh.points[cell.node(0)], cell.block->dimension));
}

/// The volume of the edges at a corner, over the product of their lengths.
double corner_sine(const RawMesh& mesh, const RawElement& cell, unsigned corner) {
  const auto point = [&](unsigned i) { return Eigen::Vector3d(mesh.points[cell.node(i)].data()); };
  Eigen::Matrix3d edges = Eigen::Matrix3d::Identity();
  Eigen::Index column = 0;
  for (const unsigned other : neighbours_of_corner(*cell.block, corner)) {
    edges.col(column++) = (point(other) - point(corner)).normalized();
  }
  return edges.determinant();
}

/// A positive cell's facets, all turned the same way as seen from outside.
const std::vector<Corners>& facets_of(const RawMesh::Block& block) {
  static const std::vector<Corners> triangle{{0, 1}, {1, 2}, {2, 0}};
  static const std::vector<Corners> quadrilateral{{0, 1}, {1, 2}, {2, 3}, {3, 0}};
  static const std::vector<Corners> tetrahedron{{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {0, 3, 2}};
  static const std::vector<Corners> hexahedron{{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4},
                                               {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}};
  if (block.dimension == 2) {
    return block.is_simplex() ? triangle : quadrilateral;
  }
  return block.is_simplex() ? tetrahedron : hexahedron;
}

/// Which way round a facet goes, in terms that both its cells share.
bool runs_forward(Corners facet) {
  if (facet.size() == 2) {
    return facet[0] < facet[1];
  }
  std::rotate(facet.begin(), std::min_element(facet.begin(), facet.end()), facet.end());
  return facet[1] < facet.back();
}

}  // namespace

PointSet point_set(std::vector<unsigned> points) {
  std::sort(points.begin(), points.end());
  PointSet set;
  set.fill(~0U);
  std::unique_copy(points.begin(), points.end(), set.begin());
  return set;
}

Corners RawElement::corners() const {
  const unsigned* first = &block->nodes[position * block->nodes_per_element()];
  return {first, first + block->corners};
}

Elements::Elements(const RawMesh& mesh, unsigned dimension) {
  const auto label_of = [&](const std::set<std::string>& wanted) {
    const auto label = static_cast<unsigned>(std::find(names.begin(), names.end(), wanted) - names.begin());
    if (label == names.size()) {
      names.push_back(wanted);
    }
    return label;
  };
  for (const RawMesh::Block& block : mesh.blocks) {
    if (block.dimension != dimension) {
      continue;
    }
    const unsigned label = label_of({block.names.begin(), block.names.end()});
    for (std::size_t position = 0; position < block.numbers.size(); ++position) {
      const RawElement element{&block, position, label};
      const auto [place, is_new] = places.emplace(point_set(element.corners()), list.size());
      if (is_new) {
        list.push_back(element);
      } else {
        std::set<std::string> both = names[list[place->second].label];
        both.insert(block.names.begin(), block.names.end());
        list[place->second].label = label_of(both);
      }
    }
  }
}

Corners neighbours_of_corner(const RawMesh::Block& block, unsigned corner) {
  if (block.dimension == 2) {
    return {(corner + 1) % block.corners, (corner + block.corners - 1) % block.corners};
  }
  if (block.is_simplex()) {
    return {corner ^ 1U, corner ^ 2U, corner ^ 3U};
  }
  const unsigned next = corner / 4 * 4 + (corner + 1) % 4;
  const unsigned previous = corner / 4 * 4 + (corner + 3) % 4;
  return corner < 4 ? Corners{next, previous, corner + 4} : Corners{previous, next, corner - 4};
}

std::vector<bool> check_cells(const RawMesh& mesh, const Elements& cells) {
  std::vector<bool> is_negative;
  // Two positive cells see their common facet from opposite sides. Seeing it from one side, they overlap.
  std::array<ByPointSet<const RawElement*>, 2> sides;
  for (const RawElement& cell : cells.list) {
    is_negative.push_back(corner_sine(mesh, cell, 0) < 0);
    for (unsigned corner = 0; corner < cell.block->corners; ++corner) {
      const double sine = corner_sine(mesh, cell, corner) * (is_negative.back() ? -1 : 1);
      if (!(sine > 1e-10)) {
        throw InputError(describe_element(mesh, cell) +
                         (sine < -1e-10 ? " is tangled or not convex" : " is degenerate"));
      }
    }
    for (Corners facet : facets_of(*cell.block)) {
      std::transform(facet.begin(), facet.end(), facet.begin(), [&](unsigned i) { return cell.node(i); });
      const auto [other, is_new] =
          sides[runs_forward(facet) == is_negative.back() ? 1 : 0].emplace(point_set(facet), &cell);
      if (!is_new) {
        throw InputError("the mesh is tangled: " + describe_element(mesh, cell) + " overlaps " +
                         describe_element(mesh, *other->second));
      }
    }
  }
  return is_negative;
}

}  // namespace steklov
