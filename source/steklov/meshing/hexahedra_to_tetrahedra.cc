#include "steklov/meshing/hexahedra_to_tetrahedra.h"

#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include "steklov/mesh/new_cells.h"
#include "steklov/mesh/simplex/pulling.h"
#include "steklov/mesh/simplex/simplex.h"

namespace steklov {
namespace {

/// The simplices of a quadrilateral or a hexahedron, as places among its vertices in deal.II's order.
std::vector<Vertices> tetrahedra_of_hexahedron(const Vertices& vertices) {
  const auto swap_rows = [](unsigned corner) { return corner % 4 >= 2 ? corner ^ 1U : corner; };
  std::vector<long> numbers(vertices.size());
  for (unsigned corner = 0; corner < numbers.size(); ++corner) {
    numbers[corner] = vertices[swap_rows(corner)];
  }
  std::vector<Vertices> subcells =
      pulled_simplices(ElementKind::straight(vertices.size() == 4 ? 2 : 3, vertices.size()), numbers);
  for (Vertices& subcell : subcells) {
    std::transform(subcell.begin(), subcell.end(), subcell.begin(), swap_rows);
  }
  return subcells;
}

Vertices picked(const Vertices& vertices, Vertices places) {
  std::transform(places.begin(), places.end(), places.begin(),
                 [&](unsigned place) { return vertices[place]; });
  return places;
}

}  // namespace

void cut_into_tetrahedra(const std::vector<TensorCellMap>& maps, unsigned degree, Mesh& mesh) {
  const dealii::Triangulation<3>& triangulation = mesh.triangulation<3>();
  if (triangulation.has_hanging_nodes()) {
    throw ParameterError("Discretization/Cells", "a mesh with hanging nodes cannot be cut into tetrahedra");
  }
  NewCells cut{std::vector<Point>(triangulation.n_vertices())};
  std::transform(triangulation.get_vertices().begin(), triangulation.get_vertices().end(), cut.points.begin(),
                 to_point<dealii::Point<3>>);
  CurvedCells curved{degree, {}};
  const Simplex simplex{3, degree};
  const Barycentric trial{{0, 0.2, 0.3, 0.5}};  // between the nodes, on the face that may be on the boundary
  const RealMatrix at_trial = simplex.lagrange(trial);
  double misses = 0;
  for (const auto& cell : triangulation.active_cell_iterators()) {
    const Vertices vertices = vertices_of(cell);
    const TensorCellMap& map = maps[cell->active_cell_index()];
    for (const Vertices& subcell : tetrahedra_of_hexahedron(vertices)) {
      const RealMatrix corners =
          RealMatrix::NullaryExpr(4, 3, [&](Index i, Index d) { return (subcell[i] >> d) % 2; });
      const auto image = [&](const Barycentric& points) {
        RealMatrix places = points * corners;
        for (auto place : places.rowwise()) {
          place = Eigen::RowVector3d(map({place[0], place[1], place[2]}).data());
        }
        return places;
      };
      const RealMatrix nodes = image(simplex.nodes());
      constexpr double rounding = 1e-14;
      const bool is_straight = nodes.isApprox(simplex.nodes() * nodes.topRows(4), rounding);
      cut.cells.push_back(picked(vertices, subcell));
      cut.materials.push_back(cell->material_id());
      curved.nodes.push_back(is_straight ? RealMatrix() : nodes);
      misses += is_straight ? 0 : (at_trial * nodes - image(trial)).norm();
    }
  }
  mesh.notes().distance_from_model += misses / static_cast<double>(cut.cells.size());
  const ByPointSet<unsigned> of_quadrilaterals = side_ids(mesh);
  ByPointSet<unsigned> ids;
  for (const auto& face : triangulation.active_face_iterators()) {
    const Vertices vertices = vertices_of(face);
    if (const auto id = of_quadrilaterals.find(point_set(vertices)); id != of_quadrilaterals.end()) {
      for (const Vertices& subcell : tetrahedra_of_hexahedron(vertices)) {
        ids[point_set(picked(vertices, subcell))] = id->second;
      }
    }
  }
  cut.replace_those_of(mesh, ids, point_set);
  mesh.curved_cells() = std::move(curved);
}

}  // namespace steklov
