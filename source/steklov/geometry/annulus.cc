#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>
#include <steklov/geometry/geometry.h>

#include "steklov/meshing/blocks.h"

namespace steklov {
namespace {

class Annulus : public Geometry {
 public:
  void declare(const Section& section) override {
    section.add("Inner radius", inner_, "The radius of the boundary part `inner`.", 1e-12, 1e12);
    section.add("Outer radius", outer_, "The radius of the boundary part `outer`.", 1e-12, 1e12);
  }

  Mesh create(const MeshRequest& /*request*/) const override {
    if (inner_ >= outer_) {
      throw ParameterError("Geometry/Annulus/Inner radius", "it must be smaller than the outer radius");
    }
    // Cells are about square in the coordinates (log r, angle), in which the equation keeps its form.
    const double depth = std::log(outer_ / inner_);
    const auto sectors = static_cast<unsigned>(4 * std::ceil(std::clamp(M_PI / 2 / depth, 2.0, 64.0)));
    const auto rings = static_cast<unsigned>(std::ceil(depth));
    std::vector<Point> vertices;
    std::vector<std::array<unsigned, 4>> blocks;
    std::vector<std::vector<unsigned>> circles(2);
    for (unsigned sector = 0; sector < sectors; ++sector) {
      const unsigned own = sector * (rings + 1);
      const unsigned next = (sector + 1) % sectors * (rings + 1);
      for (unsigned ring = 0; ring <= rings; ++ring) {
        const Complex point =
            std::polar(inner_ * std::exp(depth * ring / rings), 2 * M_PI * sector / sectors);
        vertices.push_back({point.real(), point.imag()});
        if (ring < rings) {
          blocks.push_back({own + ring, own + ring + 1, next + ring + 1, next + ring});
        }
      }
      circles[0].push_back(own);
      circles[1].push_back(own + rings);
    }
    Mesh mesh = mesh_from_blocks(vertices, blocks, circles);
    mesh.triangulation<2>().set_all_manifold_ids(0);
    mesh.triangulation<2>().set_manifold(0, dealii::PolarManifold<2>());
    mesh.name_boundary("inner", 1);
    mesh.name_boundary("outer", 2);
    return mesh;
  }

 private:
  double inner_ = 0.5;
  double outer_ = 1;
};

const Registration<Geometry, Annulus> annulus_plugin("annulus", "a ring around the origin.");

}  // namespace
}  // namespace steklov
