#include "steklov/mesh/elements/subdivision.h"

#include <steklov/error.h>

#include <algorithm>
#include <numeric>

namespace steklov {

Subdivision::Subdivision(const CheckedMesh& checked, bool triangles)
    : mesh_(checked.raw), kept_(mesh_.points.size(), ~0U) {
  const std::vector<RawElement>& elements = checked.cells;
  const auto is_simplex = [](const RawElement& element) { return element.block->is_simplex(); };
  const bool has_simplices = std::any_of(elements.begin(), elements.end(), is_simplex);
  if (has_simplices && checked.dimension == 3 && !std::all_of(elements.begin(), elements.end(), is_simplex)) {
    throw InputError("it mixes tetrahedra and hexahedra, whose faces cannot match");
  }
  const std::vector<bool>& is_negative = checked.connectivity.is_negative;
  for (std::size_t parent = 0; parent < elements.size(); ++parent) {
    const RawElement& element = elements[parent];
    const auto map = element.block->order > 1 ? std::make_shared<ElementMap>(mesh_, element) : nullptr;
    maps.push_back(map && map->is_curved() ? map : nullptr);
    if (has_simplices && !triangles) {
      add_corner_cells(element, parent, is_negative[parent]);
    } else {
      add_whole(element, parent, is_negative[parent], triangles);
    }
  }
}

unsigned Subdivision::middle(const RawElement& element, std::size_t parent,
                             const std::vector<unsigned>& corners) {
  std::vector<unsigned> nodes(corners.size());
  std::transform(corners.begin(), corners.end(), nodes.begin(), [&](unsigned i) { return element.node(i); });
  unsigned& index = nodes.size() == 1 ? kept_[nodes[0]] : added_.emplace(point_set(nodes), ~0U).first->second;
  if (index == ~0U) {
    const bool is_curved = maps[parent] && corners.size() > 1;
    Eigen::Vector3d mean = Eigen::Vector3d::Zero();
    for (const unsigned i : corners) {
      mean += Eigen::Vector3d(
          (is_curved ? element.block->reference_nodes[i] : mesh_.points[element.node(i)]).data());
    }
    mean /= static_cast<double>(corners.size());
    if (is_curved) {
      mean = maps[parent]->push_forward(mean);
    }
    index = points.size();
    points.push_back({mean[0], mean[1], mean[2]});
    origins_.push_back(point_set(nodes));
  }
  return index;
}

void Subdivision::add_corner_cells(const RawElement& element, std::size_t parent, bool is_negative) {
  for (unsigned corner = 0; corner < element.block->corners; ++corner) {
    std::vector<unsigned> neighbours = element.block->neighbours_of_corner(corner);
    if (is_negative) {
      std::swap(neighbours[0], neighbours[1]);
    }
    // Bit d of a new corner's number says whether it lies half way towards neighbour d.
    Cell cell{std::vector<unsigned>(1U << neighbours.size()), parent};
    for (unsigned bits = 0; bits < cell.corners.size(); ++bits) {
      std::vector<unsigned> around{corner};
      for (std::size_t d = 0; d < neighbours.size(); ++d) {
        if ((bits >> d) % 2 == 1) {
          around.push_back(neighbours[d]);
        }
      }
      if (bits + 1 == cell.corners.size()) {
        around.resize(element.block->corners);
        std::iota(around.begin(), around.end(), 0);
      }
      cell.corners[bits] = middle(element, parent, around);
    }
    cells.push_back(std::move(cell));
  }
}

void Subdivision::add_whole(const RawElement& element, std::size_t parent, bool is_negative, bool triangles) {
  using Lists = std::vector<std::vector<unsigned>>;
  Lists pieces = element.block->corners == 3   ? Lists{{0, 1, 2}}
                 : element.block->corners == 8 ? Lists{{0, 1, 3, 2, 4, 5, 7, 6}}
                 : triangles                   ? Lists{{0, 1, 2}, {0, 2, 3}}
                                               : Lists{{0, 1, 3, 2}};
  for (std::vector<unsigned>& corners : pieces) {
    for (std::size_t layer = 0; is_negative && layer < corners.size(); layer += 4) {
      std::swap(corners[layer + 1], corners[layer + 2]);
    }
    std::transform(corners.begin(), corners.end(), corners.begin(),
                   [&](unsigned i) { return middle(element, parent, {i}); });
    cells.push_back({std::move(corners), parent});
  }
}

PointSet Subdivision::parent_facet(const std::vector<unsigned>& face) const {
  std::vector<unsigned> corners;
  for (const unsigned point : face) {
    std::remove_copy(origins_[point].begin(), origins_[point].end(), std::back_inserter(corners), ~0U);
  }
  return point_set(corners);
}

}  // namespace steklov
