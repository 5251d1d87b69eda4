#pragma once

#include <steklov/discretization/space.h>

#include <algorithm>
#include <limits>
#include <unordered_map>

#include "steklov/base/processes.h"
#include "steklov/discretization/element_family.h"
#include "steklov/mesh/symmetry.h"

namespace steklov {

/// The cells of a `Space` as flat arrays, which are far quicker to walk than deal.II's iterators.
///
/// An `ElementFamily` fills the table once. From then on it is constant, refers to no mesh, and may be read
/// by several threads at once. Cell i is the i-th active cell of this process.
///
/// Each cell has a list of DoFs, in the order of its element's basis, and a list of unknowns. Unless the cell
/// `has_constraints` the two lists match entry by entry; otherwise its `Constraint` gives the DoFs from the
/// unknowns. `expansion` does the same for the whole table. `is_consistent` checks all this, and
/// doc/development.md has a figure of the kinds of vector.
struct CellTable {
  static constexpr unsigned constrained = std::numeric_limits<unsigned>::max();

  struct Cell {
    std::size_t first_dof;
    std::size_t first_coordinate;
    double diameter;
    unsigned material;
    unsigned char element;
    /// Bit f is set if face f is Steklov.
    unsigned char steklov_faces;
    bool has_constraints;
    unsigned char dirichlet_faces;
    unsigned char far_faces = 0;
  };

  struct RobinFace {
    unsigned face;
    /// The place in `BoundaryConditions::robin`.
    unsigned part;
  };

  struct BoundaryFace {
    std::size_t cell;
    unsigned face;
    unsigned id;
  };

  /// What kind of unknown each is, for a family that has several.
  enum class Role : char;

  /// A cell some of whose DoFs are constrained: DoF values = weights · values of `unknowns`.
  struct Constraint {
    std::vector<unsigned> unknowns;
    RealSparseMatrix weights;
  };

  /// The unknowns of these cells. `n_unknowns` counts those of all processes.
  std::size_t n_local_unknowns() const { return expansion.rows() == 0 ? n_dofs : expansion.cols(); }
  const Element& element(std::size_t cell) const { return *elements[cells[cell].element]; }
  /// The cell's DoFs, component by component, and for each in the order of the element's basis.
  IndexView dofs(std::size_t cell) const { return view(cell_dofs, cell); }
  IndexView unknowns(std::size_t cell) const {
    if (cells[cell].has_constraints) {
      const std::vector<unsigned>& list = constraints.at(cell).unknowns;
      return {list.data(), list.data() + list.size()};
    }
    return view(cell_unknowns.empty() ? cell_dofs : cell_unknowns, cell);
  }
  /// The nodes of the cell's geometry, one a column.
  Eigen::Map<const RealMatrix> nodes(std::size_t cell) const {
    return {coordinates.data() + cells[cell].first_coordinate, dimension,
            element(cell).geometry.values.cols()};
  }
  /// The cell's rows of a matrix that has one for each DoF.
  Matrix gather(std::size_t cell, const Matrix& dof_values) const {
    return dof_values(dofs(cell), Eigen::all);
  }

  /// The cell's values at its nodes, with a row for each node, and a column for each component of each
  /// function.
  Matrix nodal_values(std::size_t cell, const Matrix& dof_values) const {
    return family->nodal_values(*this, cell, dof_values);
  }
  /// For a nodal family these two reshape between the forms of `gather` and of `nodal_values`, whose entries
  /// lie in the same order.
  Matrix split_components(Matrix local) const {
    local.resize(local.rows() / components, local.cols() * components);
    return local;
  }
  Matrix join_components(Matrix nodal) const {
    nodal.resize(nodal.rows() * components, nodal.cols() / components);
    return nodal;
  }
  /// Whether the domain goes on beyond the mesh, to infinity.
  bool has_far_faces() const {
    return std::any_of(cells.begin(), cells.end(), [](const Cell& cell) { return cell.far_faces != 0; });
  }

  /// Takes a cell's unknowns and their weights from `expansion`.
  void constrain(std::size_t cell);
  /// Every unknown belongs to a cell, a cell lists each of its own once, and the arrays fit each other.
  bool is_consistent() const;

  /// On a distributed mesh the table has this process's cells, with DoFs and unknowns in a numbering of its
  /// own.
  Communicator communicator;
  unsigned dimension = 2;
  unsigned components = 1;
  const ElementFamily* family = nullptr;
  std::size_t n_dofs = 0;
  std::size_t n_unknowns = 0;
  std::vector<std::shared_ptr<const Element>> elements;
  std::vector<Cell> cells;
  /// The Robin faces of each cell.
  std::multimap<std::size_t, RobinFace> robin_faces;
  /// The faces on the boundary, and the Dirichlet sheets inside the domain.
  std::vector<BoundaryFace> boundary_faces;
  const Symmetry* symmetry = nullptr;
  /// Some boundary faces of these cells are neither Steklov nor Dirichlet.
  bool has_free_faces = false;
  std::vector<unsigned> cell_dofs;
  std::vector<double> coordinates;
  /// `cell_unknowns`, `constraints` and `expansion` are empty if no DoF is constrained, and `global_indices`
  /// too unless the mesh is distributed.
  std::vector<unsigned> cell_unknowns;
  std::unordered_map<std::size_t, Constraint> constraints;
  /// DoF values = expansion · values of the unknowns.
  Eigen::SparseMatrix<double, Eigen::RowMajor> expansion;
  /// The global index of each unknown, in ascending order. Only a nodal family has them.
  std::vector<unsigned> global_indices;
  /// On a distributed mesh, whether cells of other processes have the unknown too.
  std::vector<bool> is_shared;
  std::vector<Role> roles;

 private:
  IndexView view(const std::vector<unsigned>& list, std::size_t cell) const {
    const std::size_t end = cell + 1 < cells.size() ? cells[cell + 1].first_dof : list.size();
    return {list.data() + cells[cell].first_dof, list.data() + end};
  }
};

/// A table with a DoF for each component at each node, and the constraints of hanging nodes and Dirichlet
/// parts.
CellTable table_of_nodes(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree,
                         unsigned components);
/// Whether deal.II has the elements, and so numbers those DoFs. Otherwise `table_of_simplices` does.
bool has_dof_system(const Mesh& mesh, unsigned extra_degree);
CellTable table_of_simplices(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree,
                             unsigned components);
bool has_hanging_nodes(const Mesh& mesh);

/// The table's cells with the shapes of their twins in `moved`, and without DoFs.
CellTable moved_cell_table(const CellTable& table, const Mesh& mesh, const Mesh& moved);

}  // namespace steklov
