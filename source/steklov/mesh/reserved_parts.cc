#include "steklov/mesh/reserved_parts.h"

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include "steklov/base/dimension.h"
#include "steklov/base/text.h"

#include <Eigen/LU>

namespace steklov {
namespace {

template <typename Face>
std::vector<Point> corners_of_face(const Face& face) {
  std::vector<Point> corners;
  for (const unsigned v : face->vertex_indices()) {
    corners.push_back(to_point(face->vertex(v)));
  }
  return corners;
}

}  // namespace

void relabel_boundary(const SideLabel& label, Mesh& mesh) {
  with_dimension(mesh.dimension(), [&](auto dim) {
    for (const auto& cell : mesh.triangulation<dim>().cell_iterators()) {
      for (const auto& face : cell->face_iterators()) {
        if (const auto id = face->at_boundary() ? label(corners_of_face(face)) : std::nullopt) {
          face->set_boundary_id(*id);
        }
      }
    }
  });
}

std::vector<Point> corners_of_part(const Mesh& mesh, unsigned id) {
  std::vector<Point> corners;
  with_dimension(mesh.dimension(), [&](auto dim) {
    for (const auto& cell : mesh.triangulation<dim>().cell_iterators_on_level(0)) {
      for (const auto& face : cell->face_iterators()) {
        if (face->at_boundary() && face->boundary_id() == id) {
          const std::vector<Point> own = corners_of_face(face);
          corners.insert(corners.end(), own.begin(), own.end());
        }
      }
    }
  });
  return corners;
}

Sphere sphere_through(const std::vector<Point>& points, unsigned dimension) {
  const Eigen::Map<const Eigen::Matrix3Xd> given(points[0].data(), 3,
                                                 static_cast<Eigen::Index>(points.size()));
  const Eigen::Vector3d mean = given.rowwise().mean();
  // From the mean, |x|² = 2c·x + R² − |c|², and the constant is orthogonal to the coordinates.
  const Eigen::Matrix3Xd offsets = given.colwise() - mean;
  const Eigen::VectorXd squares = offsets.colwise().squaredNorm();
  Eigen::Matrix3d moments = offsets.lazyProduct(offsets.transpose());
  moments(2, 2) += dimension == 2 ? moments.trace() : 0;
  const Eigen::Vector3d centre = moments.inverse() * offsets.lazyProduct(squares) / 2;
  return {{mean[0] + centre[0], mean[1] + centre[1], mean[2] + centre[2]},
          std::sqrt(squares.mean() + centre.squaredNorm())};
}

void find_axis(Mesh& mesh) {
  if (mesh.dimension() != 2 || mesh.is_distributed()) {
    throw InputError("only a plane domain can be revolved, on a mesh that is not distributed");
  }
  dealii::Triangulation<2>& cells = mesh.triangulation<2>();
  const dealii::BoundingBox<2> box = dealii::GridTools::compute_bounding_box(cells);
  const double noise = 1e-9 * box.side_length(0);  // a file may round a coordinate that should be 0
  for (const auto& face : cells.active_face_iterators()) {
    for (const dealii::Point<2>& point : {face->vertex(0), face->vertex(1), face->center(true)}) {
      if (point[0] < -noise) {
        throw InputError("the section of a revolved domain must lie in x ≥ 0, and reaches " +
                         describe(to_point(point), 2));
      }
    }
    for (const unsigned v : face->vertex_indices()) {
      if (face->vertex(v)[0] <= noise) {
        face->vertex(v)[0] = 0;
      }
    }
  }
  for (const auto& cell : cells.cell_iterators()) {
    for (const auto& face : cell->face_iterators()) {
      if (face->at_boundary() && face->vertex(0)[0] + face->vertex(1)[0] == 0 &&
          face->center(true)[0] <= noise) {
        face->set_boundary_id(axis_part);
      }
    }
  }
}

}  // namespace steklov
