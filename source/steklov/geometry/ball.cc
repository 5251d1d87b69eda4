#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold.h>
#include <steklov/geometry/geometry.h>

#include "steklov/base/text.h"
#include "steklov/geometry/solid_model.h"

namespace steklov {
namespace {

/// The cubed sphere: over each face of a cube, two angles and the radius are interpolated. With deal.II's
/// SphericalManifold the core and the coating would put different nodes on their common faces.
class CubedSphere : public dealii::Manifold<3> {
 public:
  std::unique_ptr<dealii::Manifold<3>> clone() const override { return std::make_unique<CubedSphere>(); }

  dealii::Point<3> get_new_point(const dealii::ArrayView<const dealii::Point<3>>& points,
                                 const dealii::ArrayView<const double>& weights) const override {
    dealii::Point<3> sum;
    for (const dealii::Point<3>& point : points) {
      sum += point / point.norm();
    }
    unsigned axis = 0;
    for (const unsigned d : {1, 2}) {
      if (std::abs(sum[d]) > std::abs(sum[axis])) {
        axis = d;
      }
    }
    double radius = 0;
    dealii::Point<3> angles;
    for (std::size_t i = 0; i < points.size(); ++i) {
      radius += weights[i] * points[i].norm();
      for (unsigned d = 0; d < 3; ++d) {
        angles[d] += weights[i] * std::atan2(points[i][d], std::abs(points[i][axis]));
      }
    }
    const dealii::Point<3> direction(std::tan(angles[0]), std::tan(angles[1]), std::tan(angles[2]));
    return direction * (radius / direction.norm());
  }
};

class Ball : public SolidModel {
 public:
  void declare(const Section& section) override {
    section.add("Radius", radius_, "The centre is the origin. The boundary is named `sphere`.", 1e-12, 1e12);
    section.add("Core radius", core_radius_,
                "Above 0: the mesh follows this sphere, between the materials `core` and `coating`.", 0,
                1e12);
  }

  Mesh create(const MeshRequest& /*request*/) const override {
    Mesh mesh(3);
    if (core_radius_ == 0) {
      dealii::GridGenerator::hyper_ball_balanced(mesh.triangulation<3>(), {}, radius_);
    } else {
      create_layers(mesh);
    }
    mesh.name_boundary("sphere", 0);
    return mesh;
  }

  Mesh carved(const MeshRequest& request, const Carving& carving) const override {
    return carve_script(
        "Sphere(1) = {0, 0, 0, " + shortest(radius_) + "};\nPhysical Surface(\"sphere\") = {1};\n", request,
        carving);
  }

 private:
  /// The core's outer faces are drawn out along the radii.
  void create_layers(Mesh& mesh) const {
    if (!(core_radius_ < radius_ && core_radius_ > 1e-6 * radius_)) {
      throw ParameterError("Geometry/Ball/Core radius",
                           "it must be smaller than the radius, and above a millionth of it");
    }
    dealii::Triangulation<3> core;
    dealii::GridGenerator::hyper_ball_balanced(core, {}, core_radius_);
    // Beyond this ratio of a layer's radii the powers of 1/r need high degrees.
    constexpr double widest_ratio = 2.5;
    const auto layers =
        static_cast<unsigned>(std::ceil(std::log(radius_ / core_radius_) / std::log(widest_ratio)));
    std::vector<dealii::Point<3>> vertices;
    for (unsigned layer = 0; layer <= layers; ++layer) {
      for (const dealii::Point<3>& vertex : core.get_vertices()) {
        vertices.push_back(vertex * std::pow(radius_ / core_radius_, static_cast<double>(layer) / layers));
      }
    }
    std::vector<dealii::CellData<3>> cells;
    for (const auto& cell : core.active_cell_iterators()) {
      cells.emplace_back();
      for (const unsigned v : cell->vertex_indices()) {
        cells.back().vertices[v] = cell->vertex_index(v);
      }
      for (const unsigned face : cell->face_indices()) {
        const unsigned across = 1U << (face / 2);
        for (unsigned layer = 0; cell->at_boundary(face) && layer < layers; ++layer) {
          cells.emplace_back().material_id = 1;
          for (const unsigned v : cell->vertex_indices()) {
            const unsigned on_face = face % 2 == 0 ? v & ~across : v | across;
            cells.back().vertices[v] =
                cell->vertex_index(on_face) + core.n_vertices() * (layer + (v == on_face ? 1 : 0));
          }
        }
      }
    }
    dealii::SubCellData no_faces;
    dealii::GridTools::delete_unused_vertices(vertices, cells, no_faces);
    dealii::Triangulation<3>& ball = mesh.triangulation<3>();
    ball.create_triangulation(vertices, cells, no_faces);
    for (const auto& cell : ball.active_cell_iterators()) {
      if (cell->material_id() == 1) {
        cell->set_all_manifold_ids(0);
      }
    }
    ball.set_manifold(0, CubedSphere());
    mesh.name_material("core", 0);
    mesh.name_material("coating", 1);
  }

  double radius_ = 1;
  double core_radius_ = 0;
};

const Registration<Geometry, Ball> ball_plugin("ball", "in three dimensions, with a core if you like.");

}  // namespace
}  // namespace steklov
