#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <steklov/geometry/geometry.h>

namespace steklov {
namespace {

class Disk : public Geometry {
 public:
  void declare(const Section& section) override {
    section.add("Radius", radius_, "The centre is the origin. The boundary is named `circle`.", 1e-12, 1e12);
    section.add("Core radius", core_radius_,
                "Above 0: the mesh follows this circle, between the materials `core` and `coating`.", 0,
                1e12);
  }

  Mesh create(const MeshRequest& /*request*/) const override {
    Mesh mesh(2);
    if (core_radius_ == 0) {
      dealii::GridGenerator::hyper_ball_balanced(mesh.triangulation<2>(), {}, radius_);
    } else {
      create_layers(mesh);
    }
    mesh.name_boundary("circle", 0);
    return mesh;
  }

  std::optional<double> disk_radius() const override { return radius_; }

 private:
  void create_layers(Mesh& mesh) const {
    if (core_radius_ >= radius_) {
      throw ParameterError("Geometry/Disk/Core radius", "it must be smaller than the radius");
    }
    dealii::Triangulation<2> core;
    dealii::Triangulation<2> coating;
    dealii::GridGenerator::hyper_ball_balanced(core, {}, core_radius_);
    dealii::GridGenerator::hyper_shell(coating, {}, core_radius_, radius_, 8);
    dealii::Triangulation<2>& disk = mesh.triangulation<2>();
    dealii::GridGenerator::merge_triangulations(core, coating, disk,
                                                1e-6 * std::min(core_radius_, radius_ - core_radius_));
    for (const auto& cell : disk.active_cell_iterators()) {
      if (cell->at_boundary()) {
        cell->set_material_id(1);
        cell->set_all_manifold_ids(0);
      }
    }
    disk.set_manifold(0, dealii::PolarManifold<2>());
    mesh.name_material("core", 0);
    mesh.name_material("coating", 1);
  }

  double radius_ = 1;
  double core_radius_ = 0;
};

const Registration<Geometry, Disk> disk_plugin("disk", "a disk, with a core if you like.");

}  // namespace
}  // namespace steklov
