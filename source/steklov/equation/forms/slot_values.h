#pragma once

#include <rim/support/linear_algebra.h>

#include "steklov/discretization/cell_table.h"

namespace steklov {

/// The matrix form(U, U) on a cell, for the integrands of `reference_integrands` and functions U at all DoFs.
/// A slot is sampled only if the form has it.
inline Matrix form_on_functions(const Matrix& integrands, const CellTable& table,
                                const ElementFamily::SlotSampler& sample, std::size_t cell,
                                const Matrix& dof_values) {
  const Matrix local = table.gather(cell, dof_values);
  const Index slots = table.family->slots(table);
  std::vector<Matrix> values(slots);
  const auto in_slot = [&](Index slot) -> const Matrix& {
    if (values[slot].size() == 0) {
      values[slot] = sample(cell, slot, local);
    }
    return values[slot];
  };
  Matrix sum = Matrix::Zero(local.cols(), local.cols());
  for (Index t = 0; t < slots; ++t) {
    if ((integrands.middleCols(slots * t, slots).array() == 0.0).all()) {
      continue;
    }
    Matrix flux = Matrix::Zero(integrands.rows(), local.cols());
    for (Index s = 0; s < slots; ++s) {
      if (const auto factors = integrands.col(s + slots * t); (factors.array() != 0.0).any()) {
        flux.noalias() += factors.asDiagonal() * in_slot(s);
      }
    }
    rim::multiply_add(1, rim::Form::transposed, flux, rim::Form::plain, in_slot(t), 1, sum);
  }
  return sum;
}

}  // namespace steklov
