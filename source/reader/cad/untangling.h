#pragma once

#include <functional>

#include "steklov/mesh/elements/elements.h"

// A curved face may bulge through the other sides of a flat cell, and a cell that has three edges in one
// smooth surface is flat at their common corner. The first is mended by moving inner vertices and bending
// inner edges. Either adds φ c to the map, for a scalar φ, and so changes the Jacobians by matrices of rank
// one. Each determinant is then linear in c, and the least of them is concave (after Freitag and Plassmann,
// Int. J. Numer. Meth. Eng. 49, 2000). The second needs a new inner vertex.
namespace steklov {

class Untangler {
 public:
  using Corners = Bulges::Corners;
  /// Projects on the ways in which a vertex, an edge or a face, with ascending corners, may move.
  using Freedom = std::function<Eigen::Matrix3d(const Corners&)>;

  /// The mesh has straight tetrahedra with bulges. Jacobians are checked at the nodes of this degree.
  Untangler(RawMesh& mesh, Freedom freedom, unsigned degree);

  /// The cells whose Jacobian comes near to 0.
  std::vector<RawElement> tangled() const;

  void repair();
  /// The last resort: takes as much off the bulges of tangled cells as it must.
  void flatten();

 private:
  /// A row for each check point, and the nine entries column by column.
  using Jacobians = Eigen::Matrix<double, Eigen::Dynamic, 9>;

  struct Cell {
    RawMesh::Block* block;
    std::size_t position;
    /// The corners, in the element's order.
    Corners corners{};
    /// The sign of the straight cell's determinant.
    double sign = 1;
    Eigen::Matrix3d straight = Eigen::Matrix3d::Zero();
    /// What the bulges add to the Jacobians. It is empty for a straight cell.
    Jacobians bulging{};
    /// The least determinant over the mean one.
    double quality = 1;
  };

  void add_cell(RawMesh::Block& block, std::size_t position);
  void assess(Cell& cell) const;
  Jacobians jacobians(const Cell& cell) const;
  std::vector<std::size_t> cells_at(const Corners& part) const;
  std::set<Corners> parts_of_cells_below(double quality) const;

  /// The derivatives of φ at the check points. φ is λₐ for a vertex, and 4 λₐ λᵦ for an edge.
  RealMatrix slopes_of(const Corners& part, const Cell& cell) const;
  void displace(const Corners& part, const Eigen::Vector3d& c);
  /// The c that gives the bulges the least Dirichlet energy, so that a thin wall bends as a whole.
  Eigen::Vector3d harmonic_step(const Corners& edge) const;
  Eigen::Vector3d unfolding_step(const Corners& part) const;
  void relax();

  /// The inner edge or face to split, or the cell itself. Empty if the cell is not pinned.
  Corners part_to_split(const Cell& cell) const;
  void split(const Corners& part);

  RawMesh& mesh_;
  Freedom freedom_;
  Barycentric points_;
  std::array<RealMatrix, 3> derivatives_;
  std::vector<Cell> cells_;
  /// Each vertex's point and cells, under the vertex's number.
  std::map<long, unsigned> point_of_;
  std::unordered_map<long, std::set<std::size_t>> cells_at_vertex_;
};

}  // namespace steklov
