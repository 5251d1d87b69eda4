#include "steklov/mesh/simplex/pulling.h"

#include <steklov/error.h>

#include <Eigen/Geometry>
#include <numeric>

#include "steklov/mesh/elements/elements.h"

namespace steklov {
namespace {

using Subcells = std::vector<std::vector<unsigned>>;

unsigned lowest_of(const std::vector<unsigned>& corners, const std::vector<long>& numbers) {
  return *std::min_element(corners.begin(), corners.end(),
                           [&](unsigned a, unsigned b) { return numbers[a] < numbers[b]; });
}

Subcells fan_of(std::vector<unsigned> polygon, const std::vector<long>& numbers) {
  std::rotate(polygon.begin(), std::find(polygon.begin(), polygon.end(), lowest_of(polygon, numbers)),
              polygon.end());
  Subcells triangles;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    triangles.push_back({polygon[0], polygon[i - 1], polygon[i]});
  }
  return triangles;
}

/// The mean distance of the boundary's quadrilaterals from their two triangles.
double mean_warp(const RawMesh& mesh) {
  double volume = 0;
  double area = 0;
  for (const auto& [element, side] : free_sides_of_solids(mesh)) {
    const std::vector<unsigned> corners = element.corners(side);
    if (corners.size() != 4) {
      continue;
    }
    const auto corner = [&](int i) { return Eigen::Vector3d(mesh.points[corners[i]].data()); };
    const Eigen::Vector3d normal = (corner(2) - corner(0)).cross(corner(3) - corner(1));
    // The bilinear surface halves the tetrahedron of its corners.
    volume += std::abs(normal.dot(corner(1) - corner(0))) / 12;
    area += normal.norm() / 2;
  }
  return area > 0 ? volume / area : 0;
}

}  // namespace

Subcells pulled_simplices(const ElementKind& kind, const std::vector<long>& numbers) {
  std::vector<unsigned> all(kind.corners);
  std::iota(all.begin(), all.end(), 0);
  if (kind.is_simplex()) {
    return {all};
  }
  if (kind.dimension == 2) {
    return fan_of(all, numbers);
  }
  const unsigned apex = lowest_of(all, numbers);
  Subcells tetrahedra;
  for (const std::vector<unsigned>& side : kind.sides()) {
    if (std::count(side.begin(), side.end(), apex) == 0) {
      for (const std::vector<unsigned>& triangle : fan_of(side, numbers)) {
        tetrahedra.push_back({apex, triangle[0], triangle[1], triangle[2]});
      }
    }
  }
  return tetrahedra;
}

void cut_mixed_cells(RawMesh& mesh) {
  std::set<unsigned> kinds;
  unsigned order = 1;
  for (const RawMesh::Block& block : mesh.blocks) {
    if (block.dimension == 3 && !block.numbers.empty()) {
      kinds.insert(block.corners);
      order = std::max(order, block.order);
    }
  }
  if (kinds.empty() || kinds == std::set{4U} || kinds == std::set{8U}) {
    return;
  }
  if (order > 1) {
    throw InputError(
        "its cells are curved and of several kinds; save it with order 1, or with one kind of cell");
  }
  mesh.distance_from_model = mean_warp(mesh);
  for (RawMesh::Block& block : mesh.blocks) {
    if (block.is_simplex()) {
      continue;
    }
    RawMesh::Block subcells{
        ElementKind::straight(block.dimension, block.dimension + 1), block.groups, {}, {}};
    for (std::size_t i = 0; i < block.numbers.size(); ++i) {
      const RawElement element{&block, i};
      for (const std::vector<unsigned>& subcell : pulled_simplices(block, element.corner_numbers(mesh))) {
        subcells.numbers.push_back(block.numbers[i]);
        std::transform(subcell.begin(), subcell.end(), std::back_inserter(subcells.nodes),
                       [&](unsigned corner) { return element.node(corner); });
      }
    }
    block = std::move(subcells);
  }
}

}  // namespace steklov
