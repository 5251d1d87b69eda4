#pragma once

#include <deal.II/base/index_set.h>
#include <deal.II/dofs/dof_tools.h>
#include <steklov/discretization/dof_system.h>

#include "steklov/base/deal_ii_versions.h"

// A vector field with c components has the DoFs c·i + j over the DoFs i of a scalar space. deal.II's FESystem
// would take seconds to set up at high degrees.
namespace steklov {

inline dealii::IndexSet for_components(const dealii::IndexSet& scalar, unsigned components) {
  return components == 1 ? scalar : scalar.tensor_product(dealii::complete_index_set(components));
}

/// Every component is constrained like the scalar. Returns the system's own constraints, or `storage`.
template <int dim>
const dealii::AffineConstraints<double>& for_components(const DofSystem<dim>& system, unsigned components,
                                                        dealii::AffineConstraints<double>& storage) {
  const dealii::AffineConstraints<double>& scalar = system.constraints();
  if (components == 1) {
    return scalar;
  }
  const dealii::DoFHandler<dim>& dof_handler = system.dof_handler();
  reinit_constraints(
      storage, for_components(dof_handler.locally_owned_dofs(), components),
      for_components(dealii::DoFTools::extract_locally_relevant_dofs(dof_handler), components));
  for (const auto& line : scalar.get_lines()) {
    for (unsigned j = 0; j < components; ++j) {
      storage.add_line(components * line.index + j);
      for (const auto& [master, weight] : line.entries) {
        storage.add_entry(components * line.index + j, components * master + j, weight);
      }
    }
  }
  storage.close();
  return storage;
}

}  // namespace steklov
