#pragma once

#include <steklov/discretization/element_type.h>
#include <steklov/discretization/problem.h>
#include <steklov/matrix_types.h>

namespace steklov {

struct CellTable;

/// The finite element space on a mesh.
///
/// A space is an immutable snapshot: it stays valid when the mesh is refined or destroyed, copies share their
/// data, and several threads may read it at once. Its cells are the mesh's active cells, in their order.
///
/// Its *unknowns* are the degrees of freedom (DoFs) that no constraint fixes. A pencil acts on vectors of
/// unknowns, and `to_dofs` turns those into vectors of all DoFs, which `sample` evaluates.
///
/// On a distributed mesh it holds this process's cells and their DoFs, while `n_unknowns` and `mesh_size`
/// refer to the whole mesh.
class Space {
 public:
  /// `extra_degree` is added to every cell's degree. Throws InputError if no Steklov boundary is left.
  Space(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree = 0,
        const ElementType& element = {});

  unsigned dimension() const;
  /// With c components, DoF c·i + j is component j at DoF i of the scalar space. The DoFs of edge elements
  /// are internal: use `sample`.
  unsigned n_components() const;
  std::size_t n_cells() const;
  std::size_t n_dofs() const;
  std::size_t n_unknowns() const;

  unsigned degree(std::size_t cell) const;
  unsigned material(std::size_t cell) const;
  double diameter(std::size_t cell) const;
  /// h, the largest diameter.
  double mesh_size() const;

  /// Turns values of the unknowns into values of all DoFs, with one function in each column.
  Matrix to_dofs(const Matrix& unknown_values) const;

  struct Samples {
    std::vector<Point> points;
    /// A row for each point, a column for each component of each function.
    Matrix values;
  };
  /// Evaluates functions, given at all DoFs, at points of the cell's reference element.
  Samples sample(std::size_t cell, const std::vector<Point>& reference_points,
                 const Matrix& dof_values) const;

  /// The flat arrays behind the space, for the library's own use.
  const CellTable& table() const { return *table_; }

 private:
  std::shared_ptr<const CellTable> table_;
};

}  // namespace steklov
