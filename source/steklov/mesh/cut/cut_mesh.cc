#include "steklov/mesh/cut/cut_mesh.h"

#include <deal.II/grid/tria.h>
#include <tbb/parallel_for_each.h>

#include "rim/support/blas_threads.h"
#include "steklov/base/real_product.h"
#include "steklov/base/sorted.h"
#include "steklov/mesh/cut/cell_chart.h"
#include "steklov/mesh/simplex/simplex.h"

namespace steklov {
namespace {

RealMatrix unit_cube(unsigned dimension) {
  return RealMatrix::NullaryExpr(1U << dimension, 3, [](Index v, Index d) { return (v >> d) % 2; });
}

/// `corners` has a row for each corner, in deal.II's order.
bool is_parallelepiped(const RealMatrix& corners) {
  const unsigned dimension = corners.rows() == 4 ? 2 : 3;
  const RealMatrix offsets = corners.rowwise() - corners.row(0);
  const RealMatrix sides = offsets(std::vector<Index>{1, 2, dimension == 2 ? 0 : 4}, Eigen::all);
  return offsets.isApprox(unit_cube(dimension) * sides, 1e-14);
}

/// Whether each edge of the subcell runs along one coordinate.
bool is_box(const RealMatrix& corners) {
  for (Index v = 1; v < corners.rows(); ++v) {
    for (const Index bit : {1, 2, 4}) {
      if (((corners.row(v) - corners.row(v & ~bit)).array() != 0).count() > 1) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace

struct CutMesh::Roots {
  Mesh mesh;
  TensorCellShapes shapes;
  std::vector<unsigned> materials{};
  /// The vertices of each root, one in each row.
  std::vector<RealMatrix> corners{};
};

CutMesh::CutMesh(const Mesh& mesh, TensorCellShapes shapes) : side_ids_(side_ids(mesh)) {
  const auto roots = std::make_shared<Roots>(Roots{Mesh(mesh.dimension()), std::move(shapes)});
  roots->mesh.curved_cells() = mesh.curved_cells();
  with_dimension(mesh.dimension(), [&](auto dim) {
    const dealii::Triangulation<dim>& triangulation = mesh.triangulation<dim>();
    roots->mesh.template triangulation<dim>().copy_triangulation(triangulation);
    for (const dealii::Point<dim>& vertex : triangulation.get_vertices()) {
      carriers_.push_back({static_cast<unsigned>(points_.size())});
      points_.emplace_back(to_point(vertex).data());
    }
    const RealMatrix corners = mesh.has_triangles() ? RealMatrix::Identity(4, 4) : unit_cube(dim);
    for (const auto& cell : triangulation.active_cell_iterators()) {
      cells.push_back({cells.size(), cells.size(), vertices_of(cell), corners});
      base_.push_back(vertices_of(cell));
      roots->materials.push_back(cell->material_id());
      roots->corners.emplace_back(RealMatrix::NullaryExpr(
          corners.rows(), 3, [&](Index v, Index d) { return points_[cell->vertex_index(v)][d]; }));
    }
  });
  roots_ = roots;
}

unsigned CutMesh::dimension() const {
  return roots_->mesh.dimension();
}

const Mesh& CutMesh::roots() const {
  return roots_->mesh;
}

CutMesh CutMesh::moved_to(const Mesh& mesh, TensorCellShapes shapes) const {
  CutMesh moved = *this;
  moved.roots_ = CutMesh(mesh, std::move(shapes)).roots_;
  for (const Cell& cell : cells) {
    for (Index v = 0; v < cell.corners.rows(); ++v) {
      moved.points_[cell.vertices[v]] = moved.place(cell.root, cell.corners.row(v));
    }
  }
  return moved;
}

Eigen::Vector3d CutMesh::place(std::size_t root, const Eigen::RowVectorXd& reference) const {
  if (has_tetrahedra()) {
    return reference * roots_->corners[root];
  }
  return Eigen::Vector3d(roots_->shapes.maps[root]({reference[0], reference[1], reference[2]}).data());
}

Vertices CutMesh::carrier(const Vertices& vertices) const {
  Vertices all;
  for (const unsigned vertex : vertices) {
    all.insert(all.end(), carriers_[vertex].begin(), carriers_[vertex].end());
  }
  return sorted_set(std::move(all));
}

unsigned CutMesh::add_vertex(const Cell& cell, const Eigen::RowVectorXd& weights) {
  Vertices around;
  for (Index v = 0; v < weights.size(); ++v) {
    if (weights[v] > 0) {
      around.push_back(cell.vertices[v]);
    }
  }
  carriers_.push_back(carrier(around));
  points_.push_back(place(cell.root, weights * cell.corners));
  return points_.size() - 1;
}

void CutMesh::rebase() {
  ByPointSet<unsigned> ids;
  base_.clear();
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    cells[cell].base = cell;
    base_.push_back(cells[cell].vertices);
    for (const Vertices& side : sides_of(cells[cell].vertices, dimension())) {
      if (const auto id = side_ids_.find(point_set(carrier(side))); id != side_ids_.end()) {
        ids[point_set(side)] = id->second;
      }
    }
  }
  side_ids_ = std::move(ids);
  for (unsigned vertex = 0; vertex < carriers_.size(); ++vertex) {
    carriers_[vertex] = {vertex};
  }
}

std::vector<RealMatrix> CutMesh::curved_tetrahedra() const {
  const CurvedCells& curved = roots().curved_cells();
  std::map<std::vector<double>, std::vector<std::size_t>> by_corners;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (const RealMatrix& corners = cells[cell].corners; curved.is_curved(cells[cell].root)) {
      by_corners[{corners.data(), corners.data() + corners.size()}].push_back(cell);
    }
  }
  std::vector<RealMatrix> nodes(by_corners.empty() ? 0 : cells.size());
  const Simplex simplex{3, curved.degree};
  const rim::SerialBlas serial;
  tbb::parallel_for_each(by_corners, [&](const auto& alike) {
    const RealMatrix interpolation = simplex.lagrange(simplex.nodes() * cells[alike.second[0]].corners);
    for (const std::size_t cell : alike.second) {
      const RealMatrix& root = curved.nodes[cells[cell].root];
      // Offsets keep the digits of a small cell.
      nodes[cell] = real_product(interpolation, root.rowwise() - root.row(0)).rowwise() + root.row(0);
    }
  });
  return nodes;
}

template <int dim>
void CutMesh::attach_charts(dealii::Triangulation<dim, dim>& triangulation) const {
  // In the plane, straight subcells fill a straight root, whatever its map.
  const auto is_multilinear = [&](const Cell& cell) {
    return !roots_->shapes.are_curved[cell.root] &&
           (dim == 2 || is_box(cell.corners) || is_parallelepiped(roots_->corners[cell.root]));
  };
  std::map<std::size_t, std::map<unsigned, dealii::Point<dim>>> references;
  for (const auto& own : triangulation.active_cell_iterators()) {
    if (const Cell& cell = cells[own->index()]; !is_multilinear(cell)) {
      own->set_all_manifold_ids(cell.root);
      for (Index v = 0; v < cell.corners.rows(); ++v) {
        references[cell.root][cell.vertices[v]] =
            from_point<dealii::Point<dim>>({cell.corners(v, 0), cell.corners(v, 1), cell.corners(v, 2)});
      }
    }
  }
  for (const auto& own : triangulation.active_cell_iterators()) {
    if (is_multilinear(cells[own->index()])) {
      own->set_all_manifold_ids(dealii::numbers::flat_manifold_id);
    }
  }
  for (const auto& [root, known] : references) {
    typename CellChart<dim>::Landmarks landmarks;
    for (const auto& [vertex, reference] : known) {
      landmarks.emplace_back(triangulation.get_vertices()[vertex], reference);
    }
    triangulation.set_manifold(root, CellChart<dim>(roots_->shapes.maps[root], std::move(landmarks)));
  }
}

void CutMesh::write_to(Mesh& mesh) const {
  NewCells fresh;
  for (const Eigen::Vector3d& point : points_) {
    fresh.points.push_back({point[0], point[1], point[2]});
  }
  for (const Cell& cell : cells) {
    fresh.cells.push_back(cell.vertices);
    fresh.materials.push_back(roots_->materials[cell.root]);
  }
  fresh.replace_those_of(mesh, side_ids_, [&](const Vertices& face) { return point_set(carrier(face)); });
  CurvedCells& curved = mesh.curved_cells();
  curved = {roots().curved_cells().degree,
            {},
            roots().curved_cells().least_degree,
            std::make_shared<CutMesh>(*this)};
  if (has_tetrahedra()) {
    curved.nodes = curved_tetrahedra();
    return;
  }
  with_dimension(dimension(), [&](auto dim) { attach_charts<dim>(mesh.triangulation<dim>()); });
  constexpr unsigned fine_degree = 6;  // it follows an eighth of a circle to 1e-8
  const std::vector<bool>& are_curved = roots_->shapes.are_curved;
  if (has_slender_cells && std::count(are_curved.begin(), are_curved.end(), true) > 0) {
    curved.least_degree = fine_degree;
  }
}

}  // namespace steklov
