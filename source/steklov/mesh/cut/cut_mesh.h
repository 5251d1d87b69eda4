#pragma once

#include "steklov/mesh/curved_cells.h"
#include "steklov/mesh/new_cells.h"

namespace steklov {

/// The shapes of quadrilaterals or hexahedra.
struct TensorCellShapes {
  std::vector<TensorCellMap> maps;
  /// For each cell, whether its map is other than multilinear.
  std::vector<bool> are_curved;
};

/// A mesh that is cut, without hanging nodes, from the active cells of another: the *roots*.
///
/// Each cell lies in one root, and is known by its corners in that root's reference cell, so it follows a
/// curved root exactly however often it is cut. A `Cutter` changes `cells` and adds vertices. It must leave
/// the cells conforming, and together they must fill the roots. A vertex keeps its number.
///
/// One stage of the cutting is the *base*, from which layers are made anew whenever their number changes.
/// Each later vertex knows its *carrier*: the vertex, edge, face or cell of the base inside which it lies.
/// Copies share the roots and nothing else, and no `Mesh` changes until `write_to` is called.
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

  /// Starts with the mesh's cells as the roots and the base. They must have no hanging nodes, and be no
  /// triangles. Tetrahedra need no `shapes`.
  explicit CutMesh(const Mesh& mesh, TensorCellShapes shapes = {});

  unsigned dimension() const;
  bool has_tetrahedra() const { return base_[0].size() == dimension() + 1; }
  /// A copy of the mesh that it was made from.
  const Mesh& roots() const;
  /// The same subcells of other roots, which have the same vertices in other places.
  CutMesh moved_to(const Mesh& mesh, TensorCellShapes shapes) const;

  std::size_t n_vertices() const { return points_.size(); }
  /// A vertex's position. In a tetrahedral root it is given as if that were straight.
  const Eigen::Vector3d& point(unsigned vertex) const { return points_[vertex]; }
  const std::vector<Vertices>& base() const { return base_; }
  const Vertices& carrier(unsigned vertex) const { return carriers_[vertex]; }
  /// The vertices of the base's smallest part that holds all of these, ascending.
  Vertices carrier(const Vertices& vertices) const;
  /// Adds the point with these weights for a cell's vertices.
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
  /// The boundary ids of the base's sides.
  ByPointSet<unsigned> side_ids_;
};

}  // namespace steklov
