#pragma once

#include "steklov/discretization/element.h"

namespace steklov {

/// The matrix Σ_q ∇φᵢ·D∇φⱼ + c φᵢφⱼ of a tensor-product element, one direction at a time: O(p^(2d+1)) work in
/// place of O(p^(3d)). `factors` has a row for each quadrature point, and as columns the d² entries of D,
/// then Re c and Im c.
void sum_by_directions(const Element& element, const RealMatrix& factors, Eigen::Map<Matrix> matrix);

/// Multiplies the first index of a tensor by a table, and makes it the last. The tensor's entries lie in
/// memory with the first index running fastest, whatever the shape of the matrix that holds them.
RealMatrix along_first_index(const RealMatrix& table, const RealMatrix& tensor);

}  // namespace steklov
