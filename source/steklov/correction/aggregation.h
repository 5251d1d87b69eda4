#pragma once

#include "steklov/correction/kernels.h"

namespace steklov {

/// The prolongation of smoothed aggregation (Vaněk, Mandel and Brezina, Computing 56, 1996), for the
/// symmetric matrix of a scalar equation with one unknown at each vertex. It has a column for every twenty
/// rows or so.
SparseRows aggregation_prolongation(const SparseRows& matrix);

/// PᵀAP
SparseRows galerkin_product(const SparseRows& matrix, const SparseRows& prolongation);

}  // namespace steklov
