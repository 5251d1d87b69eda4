#include "steklov/discretization/cell_shapes.h"

#include <deal.II/grid/tria.h>

#include <numeric>

#include "steklov/base/dimension.h"
#include "steklov/discretization/elements/basis.h"
#include "steklov/discretization/elements/simplex_nodes.h"

namespace steklov {
namespace {

template <int dim>
using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

template <int dim>
std::vector<CellIterator<dim>> own_cells_then_ghosts(const dealii::Triangulation<dim>& mesh) {
  std::vector<CellIterator<dim>> cells;
  for (const bool wants_ghosts : {false, true}) {
    for (const auto& cell : mesh.active_cell_iterators()) {
      if (wants_ghosts ? cell->is_ghost() : cell->is_locally_owned()) {
        cells.push_back(cell);
      }
    }
  }
  return cells;
}

/// Tangents of a lower degree would turn from cell to cell, as if there were an edge.
constexpr unsigned smooth_simplex_degree = 8;

template <int dim>
CellMap map_of(const Mesh& mesh, const CellIterator<dim>& cell, unsigned degree) {
  if (cell->reference_cell().is_simplex()) {
    const unsigned own = map_degree(mesh, cell, degree > 1 ? std::max(degree, smooth_simplex_degree) : 1);
    const RealMatrix nodes = simplex_nodes<dim>(mesh, cell, own);
    return {own,
            real_product(simplex_to_cube(dim, own), nodes.rowwise() - nodes.row(0)).rowwise() + nodes.row(0)};
  }
  CellMap map{map_degree(mesh, cell, degree), {}};
  const std::vector<dealii::Point<dim>> nodes = lexicographic_nodes<dim>(cell, map.degree);
  map.nodes.resize(static_cast<Index>(nodes.size()), dim);
  for (Index i = 0; i < map.nodes.size(); ++i) {
    map.nodes(i / dim, i % dim) = nodes[i / dim][i % dim];
  }
  return map;
}

template <int dim>
CellShape shape_of(const Mesh& mesh, const CellIterator<dim>& cell, const BoundaryParts& parts,
                   unsigned degree) {
  CellShape shape{map_of<dim>(mesh, cell, degree), diameter_of(cell), cell->material_id()};
  shape.is_simplex = cell->reference_cell().is_simplex();
  constexpr std::array<unsigned, 8> collapsed_vertices{0, 1, 2, 2, 3, 3, 3, 3};
  for (unsigned v = 0; v < 1U << dim; ++v) {
    shape.vertices[v] = cell->vertex_index(shape.is_simplex ? collapsed_vertices[v] : v);
  }
  shape.neighbours.fill(CellShape::none);
  for (const unsigned face : cell->face_indices()) {
    const unsigned own = shape.is_simplex ? cube_side_opposite(opposite_corner(dim, face)) : face;
    shape.faces[own] = parts.kind_of(cell->face(face));
    if (shape.faces[own] == FaceKind::robin) {
      shape.robin_parts[own] = parts.robin.at(cell->face(face)->boundary_id());
    }
    if (shape.faces[own] == FaceKind::interior && cell->neighbor(face)->is_active()) {
      shape.neighbours[own] = cell->neighbor(face)->active_cell_index();
    }
  }
  return shape;
}

}  // namespace

Point CellMap::operator()(const Point& reference) const {
  const Index line = degree + 1;
  const std::array<LineValues, 3> factors{
      line_values(degree, reference[0]), line_values(degree, reference[1]),
      dimension() == 3 ? line_values(degree, reference[2]) : LineValues::Ones(1)};
  Point point{};
  for (unsigned d = 0; d < dimension(); ++d) {
    for (Index row = 0; row < nodes.rows() / line; ++row) {
      point[d] += factors[1][row % line] * factors[2][row / line] *
                  ((nodes.col(d).segment(row * line, line).array() - nodes(0, d)) * factors[0].array()).sum();
    }
    point[d] += nodes(0, d);
  }
  return point;
}

bool CellShape::has_steklov_face() const {
  return std::count(faces.begin(), faces.end(), FaceKind::steklov) > 0;
}

Point CellShape::middle_of_steklov_face() const {
  return middle_of_face(std::find(faces.begin(), faces.end(), FaceKind::steklov) - faces.begin());
}

Point CellShape::middle_of_face(unsigned face) {
  Point reference{0.49, 0.48, 0.47};  // off the axes of symmetry, where a formula may have no value
  reference.at(face / 2) = face % 2;
  return reference;
}

std::vector<unsigned> CellShape::boundary_vertices() const {
  std::vector<unsigned> found;
  for (unsigned face = 0; face < 2 * map.dimension(); ++face) {
    for (unsigned v = 0; faces[face] != FaceKind::interior && v < 1U << map.dimension(); ++v) {
      if ((v >> face / 2) % 2 == face % 2) {
        found.push_back(vertices[v]);
      }
    }
  }
  return found;
}

std::vector<CellShape> cell_shapes(const Mesh& mesh, const BoundaryConditions& boundary, unsigned degree) {
  const BoundaryParts parts(mesh, boundary);
  std::vector<CellShape> shapes;
  with_dimension(mesh.dimension(), [&](auto dim) {
    for (const auto& cell : own_cells_then_ghosts<dim>(mesh.triangulation<dim>())) {
      shapes.push_back(shape_of<dim>(mesh, cell, parts, degree));
    }
  });
  return shapes;
}

std::vector<CellMap> cell_maps(const Mesh& mesh, const std::vector<std::size_t>& cells, unsigned degree) {
  std::vector<CellMap> maps;
  with_dimension(mesh.dimension(), [&](auto dim) {
    const auto all = own_cells_then_ghosts<dim>(mesh.triangulation<dim>());
    for (const std::size_t cell : cells) {
      maps.push_back(map_of<dim>(mesh, all[cell], degree));
    }
  });
  return maps;
}

std::pair<TensorCellShapes, double> tensor_cell_shapes(const Mesh& mesh) {
  std::vector<std::size_t> all(mesh.has_triangles() ? 0 : mesh.n_cells());
  std::iota(all.begin(), all.end(), 0);
  std::vector<CellMap> maps = cell_maps(mesh, all, 2);
  double distance = 0;
  // Neighbours agree on their common face only if they have the same degree.
  for (const unsigned degree :
       mesh.dimension() == 2 ? std::vector<unsigned>{4, 8, 16, 24} : std::vector<unsigned>{4, 8, 10}) {
    std::vector<CellMap> finer = cell_maps(mesh, all, degree);
    double step = 0;
    double size = 0;
    for (const std::size_t cell : all) {
      const auto apart = [&](const Point& at) {
        return (Eigen::Vector3d(maps[cell](at).data()) - Eigen::Vector3d(finer[cell](at).data())).norm();
      };
      for (unsigned face = 0; face < 2 * mesh.dimension(); ++face) {
        Point between_nodes{0.43, 0.61, 0.41};
        between_nodes.at(face / 2) = face % 2;
        step = std::max(step, apart(between_nodes));
      }
      size = std::max(size, maps[cell].nodes.cwiseAbs().maxCoeff());
    }
    constexpr double rounding = 1e-14;
    if (step <= rounding * size) {
      distance = 0;
      break;
    }
    // The step is the last degree's distance, and this degree gains about as much as that one did.
    distance = distance > 0 ? step * std::sqrt(std::min(1.0, step / distance)) : step;
    maps = std::move(finer);
  }
  TensorCellShapes shapes{{maps.begin(), maps.end()}, {}};
  for (const CellMap& map : maps) {
    shapes.are_curved.push_back(map.degree > 1);
  }
  return {std::move(shapes), distance};
}

std::vector<Descent> split_cells(Mesh& mesh, const std::vector<Change>& changes) {
  return with_dimension(mesh.dimension(), [&](auto dim) {
    const auto old_cells = own_cells_then_ghosts<dim>(mesh.triangulation<dim>());
    mesh.refine(changes);
    std::vector<Descent> descents(mesh.n_cells());
    for (std::size_t old = 0; old < old_cells.size(); ++old) {
      const auto& cell = old_cells[old];
      if (cell->is_active()) {
        descents[cell->active_cell_index()] = {old, Descent::itself};
      }
      for (unsigned child = 0; child < cell->n_children(); ++child) {
        descents[cell->child(child)->active_cell_index()] = {old, static_cast<int>(child)};
      }
    }
    return descents;
  });
}

}  // namespace steklov
