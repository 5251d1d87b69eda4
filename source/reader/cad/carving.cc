#include "reader/cad/carving.h"

#include <gmsh.h>
#include <steklov/error.h>

#include "reader/cad/solid_model.h"
#include "reader/gmsh/gmsh_model.h"
#include "steklov/base/text.h"
#include "steklov/mesh/reserved_parts.h"

namespace steklov {
namespace {

namespace occ = gmsh::model::occ;

struct Box {
  Box() { gmsh::model::getBoundingBox(-1, -1, low[0], low[1], low[2], high[0], high[1], high[2]); }

  Eigen::Vector3d low;
  Eigen::Vector3d high;
};

void remove_groups(int dimension) {
  gmsh::vectorpair groups;
  gmsh::model::getPhysicalGroups(groups, dimension);
  if (!groups.empty()) {  // an empty list stands for all
    gmsh::model::removePhysicalGroups(groups);
  }
}

/// The solids that a mesh would have: those in a physical group, or all if none is in one. The others are
/// removed.
gmsh::vectorpair solids_in_use() {
  gmsh::vectorpair all;
  gmsh::vectorpair own;
  gmsh::model::getEntities(all, 3);
  occ::getEntities(own, 3);
  if (own.size() < all.size() || own.empty()) {
    throw InputError(
        "a tank or an exterior domain needs solids that can be cut; begin the script with "
        "SetFactory(\"OpenCASCADE\")");
  }
  const auto grouped = std::stable_partition(own.begin(), own.end(), [](const auto& solid) {
    std::vector<int> groups;
    gmsh::model::getPhysicalGroupsForEntity(3, solid.second, groups);
    return groups.empty();
  });
  if (grouped != own.begin() && grouped != own.end()) {
    occ::remove({own.begin(), grouped}, true);
    occ::synchronize();
    own.erase(own.begin(), grouped);
  }
  return own;
}

void keep_below(double level, double scale, const gmsh::vectorpair& solids) {
  const Box box;
  const Eigen::Vector3d size = box.high - box.low;
  constexpr double padding = 1e-7;  // OpenCASCADE widens a box by so much on each side
  if (level <= box.low[2] + 2 * padding || level > box.high[2]) {
    throw InputError(text("Tank/Fill level lies outside the tank, which reaches from about z = ",
                          scale * std::round(box.low[2] / (10 * padding)) * 10 * padding + 0.0, " to ",
                          scale * std::round(box.high[2] / (10 * padding)) * 10 * padding + 0.0));
  }
  const Eigen::Vector3d corner = box.low - size;
  const int above = occ::addBox(corner[0], corner[1], level, 3 * size[0], 3 * size[1], 2 * size[2]);
  gmsh::vectorpair pools;
  std::vector<gmsh::vectorpair> origins;
  occ::cut(solids, {{3, above}}, pools, origins);
  if (pools.empty()) {
    throw InputError("Tank/Fill level lies below the tank");
  }
}

/// The greatest distance of the model's surfaces from a point, or a little less.
double radius_about(const Eigen::Vector3d& centre, const Box& box) {
  // A box around a ball has corners that are √3 times as far.
  double body_radius = (box.high - box.low).maxCoeff() / 2;
  gmsh::vectorpair curves;
  gmsh::model::getEntities(curves, 1);
  for (const auto& curve : curves) {
    std::vector<double> low;
    std::vector<double> high;
    gmsh::model::getParametrizationBounds(1, curve.second, low, high);
    constexpr int steps = 16;
    for (int i = 0; i <= steps; ++i) {
      std::vector<double> point;
      gmsh::model::getValue(1, curve.second, {low[0] + (high[0] - low[0]) * i / steps}, point);
      body_radius = std::max(body_radius, (Eigen::Vector3d(point.data()) - centre).norm());
    }
  }
  return std::clamp(body_radius, 0.7 * (box.high - box.low).norm() / 2, (box.high - box.low).norm() / 2);
}

Sphere keep_outside(double widening, const gmsh::vectorpair& solids) {
  const Box box;
  const Eigen::Vector3d centre = (box.low + box.high) / 2;
  const double radius = far_over_body_radius * widening * radius_about(centre, box);
  const int ball = occ::addSphere(centre[0], centre[1], centre[2], radius);
  gmsh::vectorpair shell;
  std::vector<gmsh::vectorpair> origins;
  // The obstacles' surfaces keep their numbers, and so their groups, only while their solids are there.
  occ::cut({{3, ball}}, solids, shell, origins, -1, true, false);
  occ::remove(solids, true);
  return {{centre[0], centre[1], centre[2]}, radius};
}

}  // namespace

RawMesh mesh_carved_model(const ReadOptions& options, double scale, const std::function<void()>& set_sizes) {
  const Carving& carving = options.carving;
  Sphere far{};
  if (carving.is_wanted()) {
    with_gmsh([&] {
      gmsh::model::mesh::clear();
      const gmsh::vectorpair solids = solids_in_use();
      remove_groups(3);
      if (carving.is_tank) {
        remove_groups(-1);
        keep_below(carving.fill_level / scale, scale, solids);
      } else {
        far = keep_outside(carving.widening, solids);
      }
      occ::synchronize();
      gmsh::option::setNumber("Mesh.SaveAll", 1);
    });
  }
  set_sizes();
  RawMesh mesh = mesh_solid_model(options);
  mesh.far_centre = far.centre;
  mesh.far_radius = far.radius;
  return mesh;
}

}  // namespace steklov
