#include "reader/cad/carving.h"

#include <gmsh.h>
#include <steklov/error.h>

#include "reader/cad/bodies.h"
#include "reader/gmsh/gmsh_model.h"
#include "steklov/base/text.h"

namespace steklov {
namespace {

namespace occ = gmsh::model::occ;

void remove_groups(int dimension) {
  gmsh::vectorpair groups;
  gmsh::model::getPhysicalGroups(groups, dimension);
  if (!groups.empty()) {  // an empty list stands for all
    gmsh::model::removePhysicalGroups(groups);
  }
}

/// Keeps the solids that a mesh would have: those in a physical group, or all if none is in one.
void remove_unused_solids() {
  gmsh::vectorpair own;
  occ::getEntities(own, 3);
  gmsh::vectorpair surfaces;
  occ::getEntities(surfaces, 2);
  if (own.size() < model_entities(3).size() || surfaces.empty()) {
    throw InputError(
        "a tank or an exterior domain needs solids that can be cut; begin the script with "
        "SetFactory(\"OpenCASCADE\")");
  }
  const auto grouped = std::stable_partition(own.begin(), own.end(), std::not_fn(is_in_physical_group));
  if (grouped != own.begin() && grouped != own.end()) {
    occ::remove({own.begin(), grouped}, true);
    occ::synchronize();
  }
}

/// The free sheets that a mesh would have. If the model has physical volumes, Gmsh leaves out a surface that
/// is in no group.
gmsh::vectorpair sheets_in_use(std::vector<std::string>& warnings) {
  gmsh::vectorpair sheets = free_sheets();
  const gmsh::vectorpair solids = model_entities(3);
  const auto unused = std::stable_partition(sheets.begin(), sheets.end(), is_in_physical_group);
  if (unused != sheets.end() && std::any_of(solids.begin(), solids.end(), is_in_physical_group)) {
    warnings.push_back(
        "the " + describe_entity(*unused) +
        ", bounds no solid and is in no physical group, so it is left out, as is any other such");
    sheets.erase(unused, sheets.end());
  }
  return sheets;
}

void keep_below(double level, double scale, const gmsh::vectorpair& solids) {
  const Eigen::AlignedBox3d box = model_box();
  const Eigen::Vector3d size = box.diagonal();
  constexpr double padding = 1e-7;  // OpenCASCADE widens a box by so much on each side
  if (level <= box.min()[2] + 2 * padding || level > box.max()[2]) {
    const auto rounded = [&](double z) { return scale * std::round(z / (10 * padding)) * 10 * padding; };
    throw InputError(Carving::describe_level_outside(rounded(box.min()[2]), rounded(box.max()[2])));
  }
  const Eigen::Vector3d corner = box.min() - size;
  const int above = occ::addBox(corner[0], corner[1], level, 3 * size[0], 3 * size[1], 2 * size[2]);
  gmsh::vectorpair pools;
  std::vector<gmsh::vectorpair> origins;
  occ::cut(solids, {{3, above}}, pools, origins);
  if (pools.empty()) {
    throw InputError("Tank/Fill level lies below the tank");
  }
}

/// The greatest distance of the model's surfaces from a point, or a little less.
double radius_about(const Eigen::Vector3d& centre, const Eigen::AlignedBox3d& box) {
  // A box around a ball has corners that are √3 times as far.
  double body_radius = box.diagonal().maxCoeff() / 2;
  for (const auto& curve : model_entities(1)) {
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
  return std::clamp(body_radius, 0.7 * box.diagonal().norm() / 2, box.diagonal().norm() / 2);
}

Sphere keep_outside(double widening, const gmsh::vectorpair& solids) {
  const Eigen::AlignedBox3d box = model_box();
  const Eigen::Vector3d centre = box.center();
  const double radius = far_over_body_radius * widening * radius_about(centre, box);
  const int ball = occ::addSphere(centre[0], centre[1], centre[2], radius);
  if (!solids.empty()) {
    gmsh::vectorpair outside;
    std::vector<gmsh::vectorpair> origins;
    // The obstacles' surfaces keep their numbers, and so their groups, only while their solids are there.
    occ::cut({{3, ball}}, solids, outside, origins, -1, true, false);
    occ::remove(solids, true);
  }
  return {{centre[0], centre[1], centre[2]}, radius};
}

/// Keeps the one solid that reaches the far sphere. The others are sealed inside obstacles.
void remove_cavities() {
  gmsh::vectorpair solids = model_entities(3);
  solids.erase(std::max_element(solids.begin(), solids.end(), [](const auto& a, const auto& b) {
    return model_box(a).volume() < model_box(b).volume();
  }));
  if (!solids.empty()) {
    occ::remove(solids, true);
    occ::synchronize();
  }
}

CarvedModel cut_model(const ReadOptions& options, double scale) {
  const Carving& carving = options.carving;
  CarvedModel model;
  if (carving.is_wanted()) {
    gmsh::model::mesh::clear();
    remove_unused_solids();
  }
  join_solids(options.gap / scale);
  gmsh::vectorpair sheets = sheets_in_use(model.warnings);
  if (carving.is_wanted()) {
    remove_groups(3);
    if (carving.is_tank) {
      // The cut loses what is embedded or named, so copies are embedded after it.
      if (const gmsh::vectorpair baffles = baffles_of_model(3); !baffles.empty()) {
        gmsh::vectorpair copies;
        occ::copy(baffles, copies);
        sheets.insert(sheets.end(), copies.begin(), copies.end());
        gmsh::model::mesh::removeEmbedded(model_entities(3));
      }
      remove_groups(-1);
      keep_below(carving.fill_level / scale, scale, model_entities(3));
    } else {
      model.far = keep_outside(carving.widening, model_entities(3));
    }
    occ::synchronize();
    gmsh::option::setNumber("Mesh.SaveAll", 1);
  }
  const gmsh::vectorpair outside = embed_sheets(sheets, options.gap / scale);
  model.has_sheets = !sheets.empty();
  if (!outside.empty() && !carving.is_wanted()) {
    throw InputError("its " + describe_entity(outside[0]) +
                     ", bounds no solid and is embedded in none; remove it, or close it to a solid");
  }
  if (carving.widening > 0) {
    remove_cavities();
  }
  // What is left lies above the liquid, or inside an obstacle.
  if (const gmsh::vectorpair dry = free_sheets(); carving.is_wanted() && !dry.empty()) {
    occ::remove(dry, true);
    occ::synchronize();
  }
  return model;
}

}  // namespace

void CarvedModel::add_notes_to(RawMesh& mesh) const {
  mesh.far_centre = far.centre;
  mesh.far_radius = far.radius;
  mesh.has_sheets = has_sheets;
  mesh.warnings.insert(mesh.warnings.end(), warnings.begin(), warnings.end());
}

CarvedModel carve_model(const ReadOptions& options, double scale) {
  std::vector<int> own_cells;
  gmsh::model::mesh::getElementTypes(own_cells, 3);
  CarvedModel model;
  if (own_cells.empty() || options.carving.is_wanted()) {
    with_gmsh([&] { model = cut_model(options, scale); });
  }
  return model;
}

}  // namespace steklov
