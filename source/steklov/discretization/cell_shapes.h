#pragma once

#include <steklov/discretization/problem.h>
#include <steklov/matrix_types.h>

#include "steklov/discretization/boundary_parts.h"
#include "steklov/mesh/cut/cut_mesh.h"

namespace steklov {

/// A polynomial map from the unit square or cube.
struct CellMap {
  unsigned dimension() const { return nodes.cols(); }
  Point operator()(const Point& reference) const;

  unsigned degree = 1;
  /// A row for each node of the `Basis` of that degree.
  RealMatrix nodes;
};

/// A quadrilateral or a hexahedron, without its unknowns. Vertices and faces have deal.II's numbers. A
/// simplex is given as a `collapsed` one, whose faces of no area count as interior.
struct CellShape {
  static constexpr int none = -1;

  bool has_steklov_face() const;
  /// The middle of the first Steklov face, in the reference cell.
  Point middle_of_steklov_face() const;
  static Point middle_of_face(unsigned face);
  std::vector<unsigned> boundary_vertices() const;

  CellMap map;
  double diameter = 0;
  unsigned material = 0;
  std::array<unsigned, 8> vertices{};
  std::array<FaceKind, 6> faces{};
  /// The cell behind each face, unless that is finer.
  std::array<int, 6> neighbours{};
  bool is_simplex = false;
  /// The place in `BoundaryConditions::robin` of each Robin face's part.
  std::array<unsigned, 6> robin_parts{};
};

/// The cells in their order, followed on a distributed mesh by the ghosts. A curved cell gets a map of this
/// degree.
std::vector<CellShape> cell_shapes(const Mesh& mesh, const BoundaryConditions& boundary, unsigned degree);
/// The maps of some cells alone. A curved cell gets a map of this degree.
std::vector<CellMap> cell_maps(const Mesh& mesh, const std::vector<std::size_t>& cells, unsigned degree);

/// Polynomials that follow all cells to rounding, if a usable degree does, and about how far they stay from
/// them. Empty for tetrahedra.
std::pair<TensorCellShapes, double> tensor_cell_shapes(const Mesh& mesh);

/// Where a cell of a refined mesh comes from.
struct Descent {
  static constexpr int itself = -1;

  std::size_t parent;
  /// Bit d says in which half it lies along direction d.
  int child;
};

/// Splits these cells, and those that must follow. Returns the descent of each cell of the new mesh.
std::vector<Descent> split_cells(Mesh& mesh, const std::vector<Change>& changes);

}  // namespace steklov
