#include <steklov/discretization/space.h>
#include <tbb/parallel_for.h>

#include <cassert>

#include "steklov/discretization/cell_table.h"
#include "steklov/discretization/integration.h"

namespace steklov {

Space::Space(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree,
             const ElementType& element) {
  if (element.components < 1 || element.components > 3) {
    throw ParameterError("Equation/Model", "an element has 1, 2 or 3 components");
  }
  const ElementFamily& family = family_of(element);
  CellTable table = family.make_table(mesh, boundary, extra_degree, element.components);
  table.family = &family;
  table.symmetry = &symmetry_of(mesh);
  assert(table.is_consistent());
  table_ = std::make_shared<CellTable>(std::move(table));
}

unsigned Space::dimension() const {
  return table_->dimension;
}

unsigned Space::n_components() const {
  return table_->components;
}

std::size_t Space::n_cells() const {
  return table_->cells.size();
}

std::size_t Space::n_dofs() const {
  return table_->n_dofs;
}

std::size_t Space::n_unknowns() const {
  return table_->n_unknowns;
}

unsigned Space::degree(std::size_t cell) const {
  return table_->element(cell).basis.degree;
}

unsigned Space::material(std::size_t cell) const {
  return table_->cells[cell].material;
}

double Space::diameter(std::size_t cell) const {
  return table_->cells[cell].diameter;
}

double Space::mesh_size() const {
  double largest = 0;
  for (std::size_t cell = 0; cell < n_cells(); ++cell) {
    largest = std::max(largest, diameter(cell));
  }
  return table_->communicator.max(largest);
}

Matrix Space::to_dofs(const Matrix& unknown_values) const {
  Matrix values(n_dofs(), unknown_values.cols());
  tbb::parallel_for(Index{0}, values.cols(), [&](Index j) {
    if (table_->expansion.rows() == 0) {
      values.col(j) = unknown_values.col(j);
    } else {
      values.col(j).noalias() = table_->expansion * unknown_values.col(j);
    }
  });
  return values;
}

Space::Samples Space::sample(std::size_t cell, const std::vector<Point>& reference_points,
                             const Matrix& dof_values) const {
  const Element& element = table_->element(cell);
  return {map_points(*table_, cell, element.geometry_basis.evaluate(reference_points)),
          element.basis.evaluate(reference_points) * table_->nodal_values(cell, dof_values)};
}

}  // namespace steklov
