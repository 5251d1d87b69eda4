#include "reader/cad/solid_model.h"

#include <gmsh.h>
#include <steklov/error.h>

#include "reader/cad/cad.h"
#include "reader/cad/mesher.h"
#include "reader/cad/surface_fit.h"
#include "reader/cad/untangling.h"
#include "reader/gmsh/gmsh_model.h"
#include "steklov/base/text.h"
#include "steklov/mesh/simplex/pulling.h"

namespace steklov {
namespace {

std::vector<int> types_of_cells() {
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, 3);
  return types;
}

/// A mesh of a few hundred cells can give eight digits. A larger one must do with lower degrees.
double negligible_distance(const RawMesh& mesh) {
  return 5e-9 * model_diameter() * (1 + std::pow(static_cast<double>(mesh.points.size()) / 200, 2));
}

/// Where a mesh falls short of the model.
struct Flaws {
  /// The simplices that are at fault, each with a row for each corner.
  std::vector<RealMatrix> simplices;
  /// The distance from the model, over the one that would do.
  double excess;
};

/// Curves the cells, with the degree that the mesh can afford unless one is given.
Flaws follow_surfaces(std::optional<unsigned> degree, RawMesh& mesh) {
  cut_mixed_cells(mesh);
  SurfaceFit fit(mesh);
  mesh.bulges = fit.bulges(degree.value_or(fit.affordable_degree()));
  const auto freedom = [&](const Bulges::Corners& part) { return fit.freedom(part); };
  constexpr unsigned quick_check = 5;
  Untangler(mesh, freedom, quick_check).repair();
  Untangler checker(mesh, freedom, mesh.bulges.degree + 1);
  const std::vector<RawElement> tangled = checker.tangled();
  checker.flatten();
  const Misfit misfit = fit.misfit(mesh.bulges);
  mesh.distance_from_model = misfit.distance;

  // At a cusp the cells are flat however small they are, and little is lost by that.
  const double visible = 1e-6 * model_diameter();
  Flaws flaws{misfit.unresolved,
              misfit.distance / std::max(misfit.unresolved.empty() ? visible : 0, negligible_distance(mesh))};
  for (const RawElement& cell : tangled) {
    flaws.simplices.emplace_back(
        RealMatrix::NullaryExpr(4, 3, [&](Index i, Index d) { return mesh.points[cell.node(i)][d]; }));
  }
  if (!tangled.empty() && misfit.distance > visible) {
    mesh.warnings.push_back(text("near ", describe(mesh.points[tangled[0].node(0)], 3),
                                 " the cells could not follow the model in full; the estimates count that"));
  }
  return flaws;
}

RawMesh own_or_first_mesh(bool is_curved, Mesher& mesher) {
  if (types_of_cells().empty()) {
    gmsh::option::setNumber("Mesh.ElementOrder", 1);
    return mesher.generate();
  }
  return with_gmsh([&] {
    if (is_curved) {
      gmsh::model::mesh::setOrder(1);
    }
  });
}

}  // namespace

RawMesh mesh_solid_model(const ReadOptions& options) {
  const bool is_curved = !curved_entities(2).empty() || !curved_entities(1).empty();
  const auto own_order = static_cast<unsigned>(gmsh_option("Mesh.ElementOrder"));
  const bool has_own_mesh = !types_of_cells().empty();
  Mesher mesher;
  RawMesh mesh = own_or_first_mesh(is_curved, mesher);
  if (!is_curved) {
    return mesh;
  }
  const unsigned usual_degree = options.few_cells ? 5 : 3;
  constexpr int hexahedron = 5;
  if (types_of_cells() == std::vector{hexahedron}) {
    return curved_hexahedra(static_cast<int>(usual_degree));
  }
  constexpr int most_meshes = 5;
  for (int meshes = 1;; ++meshes) {
    const Flaws flaws = follow_surfaces(
        options.keeps_tetrahedra ? std::nullopt : std::optional(std::clamp(own_order, usual_degree, 8U)),
        mesh);
    if (has_own_mesh || meshes == most_meshes || flaws.simplices.empty() || flaws.excess <= 1 ||
        !mesher.refine_at(flaws.simplices, flaws.excess)) {
      return mesh;
    }
    mesh = mesher.generate();
  }
}

}  // namespace steklov
