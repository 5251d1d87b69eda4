#include "steklov/meshing/blocks.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include "steklov/base/dimension.h"

#include "steklov/mesh/cell_data.h"

namespace steklov {

Mesh mesh_from_blocks(const std::vector<Point>& vertices, const std::vector<std::array<unsigned, 4>>& blocks,
                      const std::vector<std::vector<unsigned>>& sides) {
  std::vector<dealii::Point<2>> points;
  points.reserve(vertices.size());
  for (const Point& vertex : vertices) {
    points.emplace_back(vertex[0], vertex[1]);
  }
  std::vector<dealii::CellData<2>> cells(blocks.size());
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    set_vertices(cells[i], {blocks[i][0], blocks[i][1], blocks[i][3], blocks[i][2]});
  }
  dealii::GridTools::consistently_order_cells(cells);
  Mesh mesh(2);
  mesh.triangulation<2>().create_triangulation(points, cells, {});
  for (const auto& face : mesh.triangulation<2>().active_face_iterators()) {
    for (std::size_t side = 0; side < sides.size() && face->at_boundary(); ++side) {
      const auto has = [&](unsigned end) {
        return std::count(sides[side].begin(), sides[side].end(), face->vertex_index(end)) > 0;
      };
      if (has(0) && has(1)) {
        face->set_boundary_id(side + 1);
      }
    }
  }
  return mesh;
}

Mesh box_mesh(const std::vector<double>& size) {
  Mesh mesh(size.size());
  const double shortest = *std::min_element(size.begin(), size.end());
  with_dimension(mesh.dimension(), [&](auto dim) {
    dealii::Point<dim> corner;
    std::vector<unsigned> counts;
    for (int d = 0; d < dim; ++d) {
      corner[d] = size[d];
      counts.push_back(std::lround(std::min(size[d] / shortest, 64.0)));
    }
    dealii::GridGenerator::subdivided_hyper_rectangle(mesh.triangulation<dim>(), counts, {}, corner, true);
    // Colouring also sets material ids, by octant.
    for (const auto& cell : mesh.triangulation<dim>().active_cell_iterators()) {
      cell->set_material_id(0);
    }
  });
  const std::vector<std::string> names =
      size.size() == 2 ? std::vector<std::string>{"left", "right", "bottom", "top"}
                       : std::vector<std::string>{"left", "right", "front", "back", "bottom", "top"};
  for (std::size_t id = 0; id < names.size(); ++id) {
    mesh.name_boundary(names[id], id);
  }
  return mesh;
}

}  // namespace steklov
