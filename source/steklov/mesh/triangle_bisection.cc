#include "steklov/mesh/triangle_bisection.h"

#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>

#include "steklov/mesh/cell_data.h"
#include "steklov/mesh/new_cells.h"

namespace steklov {
namespace {

using Triangle = dealii::Triangulation<2>::active_cell_iterator;

/// Side s of a triangle leads from its vertex s to the next. The sides' numbers break ties.
unsigned longest_side(const Triangle& cell) {
  std::array<std::pair<double, unsigned>, 3> ranks;
  for (unsigned side = 0; side < 3; ++side) {
    ranks[side] = {cell->vertex(side).distance_square(cell->vertex((side + 1) % 3)), cell->line_index(side)};
  }
  return std::max_element(ranks.begin(), ranks.end()) - ranks.begin();
}

/// For each line, whether it is to be halved.
std::vector<bool> sides_to_halve(const std::vector<bool>& is_chosen,
                                 const dealii::Triangulation<2>& triangulation) {
  std::vector<bool> is_halved(triangulation.n_raw_lines());
  for (const auto& chosen : triangulation.active_cell_iterators()) {
    for (unsigned first = 0; first < 3 && is_chosen[chosen->active_cell_index()]; ++first) {
      // The path goes on across ever longer sides.
      Triangle cell = chosen;
      for (unsigned side = first; !is_halved[cell->line_index(side)]; side = longest_side(cell)) {
        is_halved[cell->line_index(side)] = true;
        if (cell->at_boundary(side)) {
          break;
        }
        cell = cell->neighbor(side);
      }
    }
  }
  return is_halved;
}

void add_side(unsigned from, unsigned to, unsigned boundary_id, unsigned manifold_id,
              dealii::SubCellData& sides) {
  if (boundary_id != dealii::numbers::internal_face_boundary_id ||
      manifold_id != dealii::numbers::flat_manifold_id) {
    dealii::CellData<1>& side = sides.boundary_lines.emplace_back();
    set_vertices(side, {from, to});
    side.boundary_id = boundary_id;
    side.manifold_id = manifold_id;
  }
}

}  // namespace

void bisect_triangles(const std::vector<bool>& is_chosen, Mesh& mesh) {
  dealii::Triangulation<2>& triangulation = mesh.triangulation<2>();
  const std::vector<bool> is_halved = sides_to_halve(is_chosen, triangulation);
  const ByPointSet<unsigned> ids = mesh.inner_sides().empty() ? ByPointSet<unsigned>() : side_ids(mesh);
  mesh.inner_sides().clear();

  std::vector<dealii::Point<2>> points = triangulation.get_vertices();
  std::vector<unsigned> middles(is_halved.size());
  dealii::SubCellData sides;
  for (const auto& line : triangulation.active_face_iterators()) {
    Vertices chain = vertices_of(line);
    const auto inner = line->at_boundary() ? ids.end() : ids.find(point_set(chain));
    if (is_halved[line->index()]) {
      middles[line->index()] = points.size();
      chain.insert(chain.begin() + 1, points.size());
      points.push_back(line->center(/*respect_manifold=*/true));
    }
    for (std::size_t i = 1; i < chain.size(); ++i) {
      add_side(chain[i - 1], chain[i], line->boundary_id(), line->manifold_id(), sides);
      if (inner != ids.end()) {
        mesh.inner_sides().push_back({{chain[i - 1], chain[i]}, inner->second});
      }
    }
  }

  std::vector<dealii::CellData<2>> cells;
  cells.reserve(triangulation.n_active_cells() + 2 * (points.size() - triangulation.n_vertices()));
  for (const auto& cell : triangulation.active_cell_iterators()) {
    const auto add_triangle = [&](unsigned a, unsigned b, unsigned c) {
      dealii::CellData<2>& triangle = cells.emplace_back();
      set_vertices(triangle, {a, b, c});
      triangle.material_id = cell->material_id();
      triangle.manifold_id = cell->manifold_id();
    };
    // The triangle between one of the cell's sides and a vertex.
    const auto add_over = [&](unsigned side, unsigned apex) {
      const unsigned from = cell->vertex_index(side);
      const unsigned to = cell->vertex_index((side + 1) % 3);
      if (!is_halved[cell->line_index(side)]) {
        return add_triangle(from, to, apex);
      }
      const unsigned middle = middles[cell->line_index(side)];
      add_triangle(from, middle, apex);
      add_triangle(middle, to, apex);
      add_side(middle, apex, dealii::numbers::internal_face_boundary_id, cell->manifold_id(), sides);
    };
    const unsigned longest = longest_side(cell);
    if (!is_halved[cell->line_index(longest)]) {
      add_over(0, cell->vertex_index(2));
      continue;
    }
    const unsigned middle = middles[cell->line_index(longest)];
    add_over((longest + 1) % 3, middle);
    add_over((longest + 2) % 3, middle);
    add_side(middle, cell->vertex_index((longest + 2) % 3), dealii::numbers::internal_face_boundary_id,
             cell->manifold_id(), sides);
  }
  replace_plane_cells(points, cells, sides, triangulation);
}

void replace_plane_cells(const std::vector<dealii::Point<2>>& points,
                         const std::vector<dealii::CellData<2>>& cells, const dealii::SubCellData& sides,
                         dealii::Triangulation<2>& triangulation) {
  std::map<unsigned, std::unique_ptr<dealii::Manifold<2>>> manifolds;
  for (const unsigned id : triangulation.get_manifold_ids()) {
    if (id != dealii::numbers::flat_manifold_id) {
      manifolds[id] = triangulation.get_manifold(id).clone();
    }
  }
  triangulation.clear();
  triangulation.create_triangulation(points, cells, sides);
  for (const auto& [id, manifold] : manifolds) {
    triangulation.set_manifold(id, *manifold);
  }
}

}  // namespace steklov
