#include "reader/surfaces/solid_inside.h"

#include <steklov/error.h>

#include "reader/surfaces/far_sphere.h"
#include "reader/surfaces/fill_level.h"
#include "reader/surfaces/filling.h"
#include "reader/surfaces/shells.h"
#include "steklov/base/text.h"

namespace steklov {
namespace {

RawMesh fill_solid(const Shells& shells, const ReadOptions& options, double rounding) {
  Surface surface = shells.labelled();
  const Eigen::AlignedBox3d box = surface.box();
  const double level = options.carving.is_tank ? options.carving.fill_level : INFINITY;
  if (options.carving.is_tank) {
    if (level <= box.min()[2] + rounding || level > box.max()[2] + rounding) {
      throw InputError(Carving::describe_level_outside(box.min()[2], box.max()[2]));
    }
    cut_off_above(level, rounding, surface);
  }
  const double size = options.relative_mesh_size * surface.box().diagonal().norm();
  return fill_with_tetrahedra(
      std::move(surface), size, rounding, shells.points_beside(),
      [&](const Eigen::Vector3d& point) { return point[2] < level ? shells.body_at(point) : 0; });
}

RawMesh fill_exterior(const Shells& shells, const ReadOptions& options, double rounding) {
  Surface surface = shells.labelled();
  const Eigen::Vector3d centre = surface.box().center();
  double radius = 0;
  for (const Surface::Triangle& triangle : surface.triangles) {
    for (const unsigned corner : triangle.corners) {
      radius = std::max(radius, (surface.points[corner] - centre).norm());
    }
  }
  const Sphere far{{centre[0], centre[1], centre[2]},
                   far_over_body_radius * options.carving.widening * radius};
  add_outer_polyhedron(far, surface);
  const double size = options.relative_mesh_size * surface.box().diagonal().norm();
  RawMesh mesh =
      fill_with_tetrahedra(std::move(surface), size, rounding, shells.points_beside(),
                           [&](const Eigen::Vector3d& point) { return shells.enclose(point) ? 0 : 1; });
  extend_to(far, mesh);
  return mesh;
}

}  // namespace

RawMesh solid_inside(Surface surface, const ReadOptions& options) {
  const double rounding = make_closed(options.gap, surface);
  const Shells shells(surface);
  RawMesh mesh = (options.carving.widening > 0 ? fill_exterior : fill_solid)(shells, options, rounding);
  mesh.warnings = surface.warnings;
  mesh.distance_from_model = (surface.warp + surface.moved_volume) / surface.area();
  if (surface.warp > rounding * surface.area()) {
    mesh.warnings.emplace_back(
        "some of its polygons are not flat; they are cut into triangles, and the estimates count the doubt");
  }
  return mesh;
}

}  // namespace steklov
