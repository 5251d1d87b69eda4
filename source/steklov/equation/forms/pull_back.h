#pragma once

#include <steklov/equation/weak_form.h>

namespace steklov {

/// An integrand in terms of derivatives in the reference cell, times the volume element: since ∇ₓ = J⁻ᵀ∇, the
/// block of each two components becomes volume · T C Tᵀ with T = diag(1, J⁻¹).
template <int dim>
Integrand::Table pull_back(const Integrand& form, const Eigen::Matrix<double, dim, dim>& inverse_jacobian,
                           double volume) {
  Integrand::Table result = form.matrix();
  for (int side = 0; side < 2; ++side, result.transposeInPlace()) {
    for (Index first = 0; first < result.size(); first += dim + 1) {
      Eigen::Map<Eigen::Matrix<Complex, dim, 1>> derivatives(result.data() + first + 1);
      derivatives = inverse_jacobian.lazyProduct(derivatives).eval();
    }
  }
  return result *= volume;
}

}  // namespace steklov
