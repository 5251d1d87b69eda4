#include "steklov/meshing/triangles.h"

#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include "steklov/mesh/cell_data.h"
#include "steklov/mesh/triangle_bisection.h"

namespace steklov {

void cut_into_triangles(Mesh& mesh) {
  dealii::Triangulation<2>& triangulation = mesh.triangulation<2>();
  if (triangulation.has_hanging_nodes()) {
    throw ParameterError("Discretization/Cells", "a mesh with hanging nodes cannot be cut into triangles");
  }
  const std::vector<dealii::Point<2>> points = triangulation.get_vertices();
  std::vector<dealii::CellData<2>> triangles;
  dealii::SubCellData edges;
  for (const auto& cell : triangulation.active_cell_iterators()) {
    // The cut runs along the shorter diagonal. A tie goes to the one that points at the origin, which keeps
    // symmetries.
    const auto cost = [&](unsigned a, unsigned b) {
      return cell->vertex(a).distance(cell->vertex(b)) +
             1e-6 * std::min(cell->vertex(a).norm(), cell->vertex(b).norm());
    };
    using Halves = std::array<std::array<unsigned, 3>, 2>;
    for (const auto& corners :
         cost(0, 3) <= cost(1, 2) ? Halves{{{0, 1, 3}, {0, 3, 2}}} : Halves{{{0, 1, 2}, {1, 3, 2}}}) {
      dealii::CellData<2>& triangle = triangles.emplace_back();
      set_vertices(triangle, {cell->vertex_index(corners[0]), cell->vertex_index(corners[1]),
                              cell->vertex_index(corners[2])});
      triangle.material_id = cell->material_id();
      triangle.manifold_id = cell->manifold_id();
    }
    dealii::CellData<1>& diagonal = edges.boundary_lines.emplace_back();
    const unsigned start = cost(0, 3) <= cost(1, 2) ? 0 : 1;
    set_vertices(diagonal, {cell->vertex_index(start), cell->vertex_index(3 - start)});
    diagonal.boundary_id = dealii::numbers::internal_face_boundary_id;
    diagonal.manifold_id = cell->manifold_id();
  }
  for (const auto& face : triangulation.active_face_iterators()) {
    dealii::CellData<1>& edge = edges.boundary_lines.emplace_back();
    set_vertices(edge, {face->vertex_index(0), face->vertex_index(1)});
    edge.boundary_id = face->boundary_id();
    edge.manifold_id = face->manifold_id();
  }
  replace_plane_cells(points, triangles, edges, triangulation);
}

}  // namespace steklov
