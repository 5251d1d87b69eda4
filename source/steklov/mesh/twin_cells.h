#pragma once

#include <deal.II/grid/tria.h>

namespace steklov {

/// Calls body(cell, twin) for the active cells of `mesh`, each with the cell at its place in the refinement
/// tree of `other`, which must have one.
template <int dim, typename Body>
void for_each_twin(const dealii::Triangulation<dim>& mesh, const dealii::Triangulation<dim>& other,
                   const Body& body) {
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  std::vector<std::pair<Cell, Cell>> open;
  for (const Cell& cell : mesh.cell_iterators_on_level(0)) {
    open.emplace_back(cell, Cell(&other, 0, cell->index()));
  }
  while (!open.empty()) {
    const auto [cell, twin] = open.back();
    open.pop_back();
    if (cell->is_active()) {
      body(cell, twin);
      continue;  // deal.II 9.6 counts eight children of any tetrahedron
    }
    for (unsigned child = 0; child < cell->n_children(); ++child) {
      open.emplace_back(cell->child(child), twin->child(child));
    }
  }
}

}  // namespace steklov
