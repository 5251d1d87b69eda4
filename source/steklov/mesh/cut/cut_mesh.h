#pragma once

#include "steklov/mesh/curved_cells.h"
#include "steklov/mesh/new_cells.h"

// Cells that are cut, without hanging nodes, from the active cells of a mesh: the *roots*. A piece is known
// by its corners in its root's reference cell, so it follows a curved root exactly however often it is cut.
// One stage of the cutting is the *base*. Each later vertex knows its *carrier*, the vertex, edge, face or
// cell of the base inside which it lies.
namespace steklov {

/// The shapes of quadrilaterals or hexahedra.
struct CubeShapes {
  std::vector<CubeMap> maps;
  /// By cell: the map is not multilinear.
  std::vector<bool> are_curved;
};

class CutMesh {
 public:
  struct Cell {
    std::size_t root;
    /// Its place among the cells of the base.
    std::size_t base;
    Vertices vertices;
    /// A row for each vertex: barycentric coordinates in a tetrahedron, or else three Cartesian ones.
    RealMatrix corners;
  };

  /// The roots themselves, which have no hanging nodes and are no triangles. Tetrahedra need no `shapes`.
  explicit CutMesh(const Mesh& mesh, CubeShapes shapes = {});

  unsigned dimension() const;
  bool has_tetrahedra() const { return base_[0].size() == dimension() + 1; }
  /// A copy of the mesh that it was made from.
  const Mesh& roots() const;
  /// The same pieces of other roots, which have the same vertices in other places.
  CutMesh moved_to(const Mesh& mesh, CubeShapes shapes) const;

  std::size_t n_vertices() const { return points_.size(); }
  /// In a tetrahedral root, as if that were straight.
  const Eigen::Vector3d& point(unsigned vertex) const { return points_[vertex]; }
  const std::vector<Vertices>& base() const { return base_; }
  const Vertices& carrier(unsigned vertex) const { return carriers_[vertex]; }
  /// The vertices of the base's smallest part that holds all of these, ascending.
  Vertices carrier(const Vertices& vertices) const;
  /// The point with these weights for a cell's vertices.
  unsigned add_vertex(const Cell& cell, const Eigen::RowVectorXd& weights);
  /// The present cells become the base.
  void rebase();

  /// Replaces the mesh's cells. They keep their order, and vertices their numbers.
  void write_to(Mesh& mesh) const;

  std::vector<Cell> cells;
  /// Some cells are far longer than they are wide and high.
  bool has_slender_cells = false;

 private:
  struct Roots;

  Eigen::Vector3d place(std::size_t root, const Eigen::RowVectorXd& reference) const;
  std::vector<RealMatrix> curved_tetrahedra() const;
  template <int dim>
  void attach_charts(dealii::Triangulation<dim, dim>& triangulation) const;

  std::shared_ptr<const Roots> roots_;
  std::vector<Eigen::Vector3d> points_;
  std::vector<Vertices> base_;
  std::vector<Vertices> carriers_;
  /// Of the base.
  ByPointSet<unsigned> side_ids_;
};

}  // namespace steklov
