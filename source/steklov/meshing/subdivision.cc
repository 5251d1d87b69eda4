#include "steklov/meshing/subdivision.h"

#include <steklov/error.h>

#include <algorithm>
#include <numeric>

namespace steklov {

namespace {

/// The nodes of a tetrahedron with its corners in this order, or none if it is straight. The degree is that
/// of the bulges, if the mesh has any.
RealMatrix curved_nodes(const RawMesh& mesh, const RawElement& element, const std::vector<unsigned>& order,
                        unsigned degree) {
  const auto corners = [&](const auto& place_of) -> RealMatrix {
    return RealMatrix::NullaryExpr(4, 3, [&](Index i, Index d) { return place_of(order[i])[d]; });
  };
  if (element.block->order == 1) {
    const RealMatrix bulge = mesh.bulges.displacement(Bulges::at_places(element.corner_numbers(mesh), order));
    if (bulge.size() == 0) {
      return {};
    }
    return bulge +
           Simplex{3, degree}.nodes() * corners([&](unsigned i) { return mesh.points[element.node(i)]; });
  }
  const ElementMap map(mesh, element);
  if (!map.is_curved()) {
    return {};
  }
  RealMatrix nodes =
      Simplex{3, degree}.nodes() * corners([&](unsigned i) { return element.block->reference_nodes[i]; });
  for (auto node : nodes.rowwise()) {
    node = map.push_forward(node.transpose()).transpose();
  }
  return nodes;
}

/// Null if the element is straight.
std::shared_ptr<const ElementMap> curved_map(const RawMesh& mesh, const RawElement& element) {
  if (element.block->order > 1) {
    auto map = std::make_shared<const ElementMap>(mesh, element);
    return map->is_curved() ? map : nullptr;
  }
  const unsigned degree = mesh.bulges.degree;
  const RealMatrix nodes = degree > 1 ? curved_nodes(mesh, element, {0, 1, 2, 3}, degree) : RealMatrix();
  if (nodes.size() == 0) {
    return nullptr;
  }
  return std::make_shared<const ElementMap>(ElementKind{3, 4, degree, cartesian(Simplex{3, degree}.nodes())},
                                            nodes);
}

}  // namespace

Subdivision::Subdivision(const CheckedMesh& checked, bool keeps_simplices, const Slits& slits)
    : mesh_(checked.raw), kept_(mesh_.points.size(), ~0U) {
  const std::vector<RawElement>& elements = checked.cells;
  bool has_simplices = false;
  curved.degree = mesh_.bulges.degree;
  for (const RawElement& element : elements) {
    has_simplices = has_simplices || element.block->is_simplex();
    curved.degree = std::max(curved.degree, element.block->order);
  }
  const bool are_tetrahedra = has_simplices && keeps_simplices && checked.dimension == 3;
  for (std::size_t parent = 0; parent < elements.size(); ++parent) {
    const RawElement& element = elements[parent];
    const bool is_negative = checked.connectivity.is_negative[parent];
    maps.push_back(are_tetrahedra ? nullptr : curved_map(mesh_, element));
    if (has_simplices && !keeps_simplices) {
      add_corner_cells(element, parent, is_negative);
    } else {
      add_whole(element, parent, is_negative, keeps_simplices);
    }
    if (are_tetrahedra) {
      const std::vector<unsigned> order{0, is_negative ? 2U : 1U, is_negative ? 1U : 2U, 3};
      curved.nodes.push_back(curved_nodes(mesh_, element, order, curved.degree));
    }
  }
  if (!slits.empty()) {
    cut_open(checked, slits);
  }
}

unsigned Subdivision::add_point(Point point, PointSet origin) {
  points.push_back(point);
  origins_.push_back(origin);
  return points.size() - 1;
}

Fans Subdivision::fans_around(const Slits& slits, unsigned dimension) const {
  Fans::Cells corners(cells.size());
  std::transform(cells.begin(), cells.end(), corners.begin(), std::mem_fn(&Cell::corners));
  return {corners, dimension,
          [&](const std::vector<unsigned>& side) { return slits.count(parent_facet(side)) > 0; }};
}

void Subdivision::cut_open(const CheckedMesh& checked, const Slits& slits) {
  Fans fans = fans_around(slits, checked.dimension);
  for (auto pinched = fans.pinched_parts(); !pinched.empty(); pinched = fans.pinched_parts()) {
    if (cells[0].corners.size() == checked.dimension + 1) {
      std::for_each(pinched.begin(), pinched.end(),
                    [&](const std::vector<unsigned>& part) { split_at(part); });
    } else {  // a quadrilateral or hexahedron cannot be split alone
      cells.clear();
      for (std::size_t parent = 0; parent < checked.cells.size(); ++parent) {
        add_corner_cells(checked.cells[parent], parent, checked.connectivity.is_negative[parent]);
      }
    }
    fans = fans_around(slits, checked.dimension);
  }
  std::map<std::size_t, unsigned> point_of_fan;
  std::set<unsigned> taken;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    for (unsigned& corner : cells[cell].corners) {
      if (const std::optional<std::size_t> fan = fans.at(cell, corner)) {
        if (point_of_fan.count(*fan) == 0) {
          point_of_fan[*fan] =
              taken.insert(corner).second ? corner : add_point(points[corner], origins_[corner]);
        }
        corner = point_of_fan[*fan];
      }
    }
  }
}

void Subdivision::split_at(const std::vector<unsigned>& part) {
  const auto share = 1 / static_cast<double>(part.size());
  std::optional<unsigned> middle_point;
  for (std::size_t c = 0, count = cells.size(); c < count; ++c) {
    const auto is_corner = [&](unsigned point) {
      return std::count(cells[c].corners.begin(), cells[c].corners.end(), point) > 0;
    };
    if (!std::all_of(part.begin(), part.end(), is_corner)) {
      continue;
    }
    const Cell whole = cells[c];
    const std::shared_ptr<const ElementMap>& map = maps[whole.parent];
    const RealMatrix nodes = curved.nodes.empty() ? RealMatrix() : curved.nodes[c];
    std::vector<Index> places;
    Eigen::Vector3d mean = Eigen::Vector3d::Zero();
    for (const unsigned point : part) {
      places.push_back(std::find(whole.corners.begin(), whole.corners.end(), point) - whole.corners.begin());
      const Eigen::Vector3d corner(points[point].data());
      mean += share * (map ? map->pull_back(corner) : corner);
    }
    if (!middle_point) {
      const Eigen::Vector3d place = map ? map->push_forward(mean) : mean;
      middle_point = add_point({place[0], place[1], place[2]}, parent_facet(part));
    }
    for (const Index place : places) {
      const std::size_t child = place == places[0] ? c : cells.size();
      cells.resize(std::max(cells.size(), child + 1), whole);
      cells[child].corners[place] = *middle_point;
      if (!curved.nodes.empty()) {
        curved.nodes.resize(cells.size());
      }
      if (nodes.size() > 0) {
        RealMatrix in_whole = RealMatrix::Identity(4, 4);
        in_whole(place, places).setConstant(share);
        const Simplex simplex{3, curved.degree};
        curved.nodes[child] = simplex.lagrange(simplex.nodes() * in_whole) * nodes;
      }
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
    index = add_point({mean[0], mean[1], mean[2]}, point_set(nodes));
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
      } else if (around.size() == 3) {  // a hexahedron's face has a fourth corner
        const auto& sides = element.block->sides();
        const auto is_in = [](const std::vector<unsigned>& side, unsigned i) {
          return std::count(side.begin(), side.end(), i) > 0;
        };
        const auto face = std::find_if(sides.begin(), sides.end(), [&](const std::vector<unsigned>& side) {
          return is_in(side, around[0]) && is_in(side, around[1]) && is_in(side, around[2]);
        });
        std::copy_if(face->begin(), face->end(), std::back_inserter(around),
                     [&](unsigned i) { return !is_in(around, i); });
      }
      cell.corners[bits] = middle(element, parent, around);
    }
    cells.push_back(std::move(cell));
  }
}

void Subdivision::add_whole(const RawElement& element, std::size_t parent, bool is_negative, bool triangles) {
  using Lists = std::vector<std::vector<unsigned>>;
  Lists subcells{{0, 1, 3, 2, 4, 5, 7, 6}};
  if (element.block->is_simplex()) {
    subcells = {{0, 1, 2, 3}};
  }
  subcells[0].resize(element.block->corners);
  if (triangles && element.block->dimension == 2 && element.block->is_tensor_product()) {
    subcells = {{0, 1, 2}, {0, 2, 3}};
  }
  for (std::vector<unsigned>& corners : subcells) {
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
