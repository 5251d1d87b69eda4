#pragma once

#include <steklov/matrix_types.h>

namespace steklov {

/// Gives an eigenspace a basis that is orthonormal in `mass`, and turns each vector so that its value of
/// largest modulus among the rows `boundary` is positive. With `is_real`, the basis is real.
void normalize(Matrix& vectors, const RealSparseMatrix& mass, const std::vector<unsigned>& boundary,
               bool is_real);

}  // namespace steklov
