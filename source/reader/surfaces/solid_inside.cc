#include <gmsh.h>
#include <steklov/error.h>

#include "reader/gmsh/gmsh_model.h"
#include "reader/surfaces/shells.h"
#include "steklov/base/text.h"

namespace steklov {
namespace {

/// Gives Gmsh one surface for each shell and name.
class DiscreteModel {
 public:
  explicit DiscreteModel(const Surface& surface) : surface_(surface), is_known_(surface.points.size()) {}

  /// Returns the number of its loop.
  int add_shell(const Shell& shell, int number) {
    std::map<unsigned, std::vector<std::size_t>> by_name;
    for (const std::size_t t : shell.triangles) {
      const Surface::Triangle& triangle = surface_.triangles[t];
      for (const unsigned corner : triangle.corners) {
        by_name[triangle.name].push_back(corner + 1);
      }
    }
    std::vector<int> entities;
    for (const auto& [name, nodes] : by_name) {
      entities.push_back(add_triangles(nodes));
      groups[entities.back()] = {GroupName::numbered(number)};
      if (!surface_.names[name].empty()) {
        groups[entities.back()].insert({surface_.names[name]});
      }
    }
    return gmsh::model::geo::addSurfaceLoop(entities);
  }

  /// The groups of each of Gmsh's surfaces.
  std::map<int, Groups> groups;

 private:
  int add_triangles(const std::vector<std::size_t>& nodes) {
    const int entity = gmsh::model::addDiscreteEntity(2);
    std::vector<std::size_t> fresh;
    std::vector<double> coordinates;
    for (const std::size_t node : nodes) {
      if (!is_known_[node - 1]) {
        is_known_[node - 1] = true;
        fresh.push_back(node);
        coordinates.insert(coordinates.end(), surface_.points[node - 1].begin(),
                           surface_.points[node - 1].end());
      }
    }
    gmsh::model::mesh::addNodes(2, entity, fresh, coordinates);
    constexpr int triangle = 2;
    gmsh::model::mesh::addElementsByType(entity, triangle, {}, nodes);
    return entity;
  }

  const Surface& surface_;
  std::vector<bool> is_known_;
};

double area_of(const Surface& surface) {
  double area = 0;
  for (const Surface::Triangle& triangle : surface.triangles) {
    area += surface.normal(triangle).norm();
  }
  return area;
}

RawMesh fill_shells(const Surface& surface, const std::vector<Shell>& shells) {
  DiscreteModel model(surface);
  RawMesh mesh = with_gmsh([&] {
    std::map<std::size_t, std::vector<int>> loops;
    for (std::size_t i = 0; i < shells.size(); ++i) {
      std::vector<int>& own = loops[shells[i].body];  // the outer one comes first
      own.insert(shells[i].is_cavity ? own.end() : own.begin(),
                 model.add_shell(shells[i], static_cast<int>(i + 1)));
    }
    for (const auto& body : loops) {
      gmsh::model::geo::addVolume(body.second);
    }
    gmsh::model::geo::synchronize();
    // Steklov eigenfunctions fade away from the boundary, so the inner cells may be larger than its
    // triangles.
    constexpr double growth = 3;
    const double side =
        std::sqrt(4 / std::sqrt(3.0) * area_of(surface) / static_cast<double>(surface.triangles.size()));
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
    gmsh::option::setNumber("Mesh.MeshSizeMax", std::min(growth * side, 0.25));
    gmsh::model::mesh::generate(3);
  });
  for (RawMesh::Block& block : mesh.blocks) {
    if (block.dimension == 2) {
      block.groups = model.groups.at(std::stoi(block.groups.begin()->word));
    }
  }
  return mesh;
}

}  // namespace

RawMesh solid_inside(Surface surface) {
  const std::vector<Shell> shells = closed_shells(surface);
  const double warp = surface.warp / area_of(surface);
  // Gmsh's tolerances are absolute, so it gets the surface at unit size.
  const Eigen::AlignedBox3d box = surface.box();
  const double scale = box.diagonal().norm();
  for (Eigen::Vector3d& point : surface.points) {
    point = (point - box.center()) / scale;
  }
  RawMesh mesh;
  try {
    mesh = fill_shells(surface, shells);
  } catch (const InputError& error) {
    throw InputError(
        text("the surface is closed, but could not be filled with tetrahedra (", error.what(),
             "); faces may lie upon each other, or have no area. Try a remeshed or coarser surface"));
  }
  for (Point& point : mesh.points) {
    Eigen::Vector3d::Map(point.data()) = box.center() + scale * Eigen::Vector3d(point.data());
  }
  mesh.warnings = surface.warnings;
  constexpr double single_precision = 1e-6;
  if (warp > single_precision * scale) {
    mesh.distance_from_model = warp;
    mesh.warnings.emplace_back(
        "some of its polygons are not flat; they are cut into triangles, and the estimates count the doubt");
  }
  return mesh;
}

}  // namespace steklov
