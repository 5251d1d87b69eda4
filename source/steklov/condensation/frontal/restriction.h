#pragma once

#include <steklov/matrix_types.h>

namespace steklov {

/// The columns that have entries, in ascending order.
std::vector<unsigned> support(const RealSparseMatrix& matrix);
/// The listed rows and columns, in the order of the list, which must hold the support in ascending order.
RealSparseMatrix restricted(const RealSparseMatrix& matrix, const std::vector<unsigned>& indices);

}  // namespace steklov
