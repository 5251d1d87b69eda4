#pragma once

#include "steklov/discretization/elements/element.h"

namespace steklov {

/// The matrix Σ_q ∇φᵢ·D∇φⱼ + c φᵢφⱼ of a tensor-product element, one direction at a time: O(p^(2d+1)) work in
/// place of O(p^(3d)). `factors` has a row for each quadrature point, and as columns the d² entries of D,
/// then Re c and Im c.
void sum_by_directions(const Element& element, const RealMatrix& factors, Eigen::Map<Matrix> matrix);

}  // namespace steklov
