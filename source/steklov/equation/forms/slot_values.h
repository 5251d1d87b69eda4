#pragma once

#include "rim/support/linear_algebra.h"
#include "steklov/discretization/cell_table.h"

namespace steklov {

/// Functions on one cell. A slot is sampled when a form first needs it.
class SlotValues {
 public:
  /// The functions are given at all DoFs.
  SlotValues(const CellTable& table, const ElementFamily::SlotSampler& sample, std::size_t cell,
             const Matrix& dof_values)
      : sample_(sample),
        cell_(cell),
        local_(table.gather(cell, dof_values)),
        values_(table.family->slots(table)) {}

  /// The matrix form(U, U), for the integrands of `reference_integrands`.
  Matrix form(const Matrix& integrands) {
    const auto slots = static_cast<Index>(values_.size());
    Matrix sum = Matrix::Zero(local_.cols(), local_.cols());
    for (Index t = 0; t < slots; ++t) {
      if ((integrands.middleCols(slots * t, slots).array() == 0.0).all()) {
        continue;
      }
      Matrix flux = Matrix::Zero(integrands.rows(), local_.cols());
      for (Index s = 0; s < slots; ++s) {
        if (const auto factors = integrands.col(s + slots * t); (factors.array() != 0.0).any()) {
          flux.noalias() += factors.asDiagonal() * in_slot(s);
        }
      }
      rim::multiply_add(1, rim::Form::transposed, flux, rim::Form::plain, in_slot(t), 1, sum);
    }
    return sum;
  }

 private:
  const Matrix& in_slot(Index slot) {
    if (values_[slot].size() == 0) {
      values_[slot] = sample_(cell_, slot, local_);
    }
    return values_[slot];
  }

  const ElementFamily::SlotSampler& sample_;
  std::size_t cell_;
  Matrix local_;
  std::vector<Matrix> values_;
};

}  // namespace steklov
