#pragma once

#include "steklov/discretization/elements/element.h"

namespace steklov {

/// The sum over the quadrature points of factor · ∂φᵢ · ∂φⱼ, with derivatives in the reference cell.
struct FormTerm {
  /// For φᵢ and for φⱼ: 0 for the value, and 1 + d for the derivative along direction d.
  int row_derivative;
  int column_derivative;
  bool is_imaginary;
  /// One factor for each point, with the quadrature weight in it.
  const double* factors;
};

/// The matrix of a sum of terms. A tensor-product element is summed one direction at a time: O(p^(2d+1)) work
/// in place of O(p^(3d)).
void sum_terms(const Element& element, const std::vector<FormTerm>& terms, Eigen::Ref<Matrix> matrix);

}  // namespace steklov
