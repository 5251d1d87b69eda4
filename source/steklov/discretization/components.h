#pragma once

#include <deal.II/base/index_set.h>
#include <deal.II/lac/affine_constraints.h>

// A vector field with c components has the DoFs c·i + j over the DoFs i of a scalar space. deal.II's FESystem
// would take seconds to set up at high degrees.
namespace steklov {

inline dealii::IndexSet for_components(const dealii::IndexSet& scalar, unsigned components) {
  return components == 1 ? scalar : scalar.tensor_product(dealii::complete_index_set(components));
}

/// Every component is constrained like the scalar. Returns `scalar` itself, or `storage`.
inline const dealii::AffineConstraints<double>& for_components(
    const dealii::AffineConstraints<double>& scalar, const dealii::IndexSet& relevant, unsigned components,
    dealii::AffineConstraints<double>& storage) {
  if (components == 1) {
    return scalar;
  }
  storage.reinit(for_components(relevant, components));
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
