#include "steklov/discretization/inner_faces.h"

#include <deal.II/grid/tria.h>

#include "steklov/base/dimension.h"
#include "steklov/discretization/elements/basis.h"

namespace steklov {
namespace {

/// For each face, the cell's vertices at its origin and at the ends of its tangents.
std::vector<std::array<unsigned, 3>> spanning_vertices(const Basis& linear) {
  const std::vector<Point> vertices = linear.nodes();
  std::vector<std::array<unsigned, 3>> all;
  for (unsigned face = 0; face < (linear.is_simplex ? linear.dimension + 1 : 2 * linear.dimension); ++face) {
    const std::vector<Point> corners = ReferenceFace(linear.dimension, linear.is_simplex, face)
                                           .embed({{0, 0, 0}, {1, 0, 0}, {0, linear.dimension - 2.0, 0}});
    std::transform(corners.begin(), corners.end(), all.emplace_back().begin(), [&](const Point& corner) {
      return std::find(vertices.begin(), vertices.end(), corner) - vertices.begin();
    });
  }
  return all;
}

/// The reference point of a vertex that is a corner of the cell, or halves one of its lines, or else this
/// face.
template <int dim, typename Cell>
Point place_in_cell(const Cell& cell, unsigned face, unsigned vertex, const std::vector<Point>& corners) {
  const auto mean_of_corners = [&](const auto& part) {
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    for (const unsigned v : cell->vertex_indices()) {
      for (const unsigned own : part->vertex_indices()) {
        if (part->vertex_index(own) == cell->vertex_index(v)) {
          sum += Eigen::Vector3d(corners[v].data()) / part->n_vertices();
        }
      }
    }
    return Point{sum[0], sum[1], sum[2]};
  };
  for (const unsigned v : cell->vertex_indices()) {
    if (cell->vertex_index(v) == vertex) {
      return corners[v];
    }
  }
  for (unsigned line = 0; dim == 3 && line < cell->n_lines(); ++line) {
    if (cell->line(line)->has_children() && cell->line(line)->child(0)->vertex_index(1) == vertex) {
      return mean_of_corners(cell->line(line));
    }
  }
  return mean_of_corners(cell->face(face));
}

}  // namespace

std::vector<InnerFace> inner_faces(const Mesh& mesh) {
  const Basis linear{mesh.dimension(), mesh.has_triangles(), 1};
  const std::vector<Point> corners = linear.nodes();
  const std::vector<std::array<unsigned, 3>> spanning = spanning_vertices(linear);
  std::vector<InnerFace> faces;
  with_dimension(mesh.dimension(), [&](auto dim) {
    faces.reserve(mesh.triangulation<dim>().n_active_faces());
    for (const auto& cell : mesh.triangulation<dim>().active_cell_iterators()) {
      for (const unsigned face : cell->face_indices()) {
        if (cell->at_boundary(face) || cell->face(face)->has_children()) {
          continue;
        }
        const auto other = cell->neighbor(face);
        const bool is_coarser = other->level() < cell->level();
        if (is_coarser || other->index() > cell->index()) {
          InnerFace& own =
              faces.emplace_back(InnerFace{cell->active_cell_index(), face, other->active_cell_index(), {}});
          for (unsigned i = 0; i < 3; ++i) {
            const Point place = place_in_cell<dim>(other, is_coarser ? cell->neighbor_face_no(face) : 0,
                                                   cell->vertex_index(spanning[face][i]), corners);
            for (unsigned d = 0; d < 3; ++d) {
              own.doubled_corners[3 * i + d] = static_cast<unsigned char>(2 * place[d]);
            }
          }
        }
      }
    }
  });
  return faces;
}

}  // namespace steklov
