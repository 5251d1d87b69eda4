#pragma once

#include <steklov/spectrum/solve.h>

namespace steklov {

/// Gives an eigenspace a basis that is orthonormal in `mass`, and turns each vector so that its value of
/// largest modulus among the rows `boundary` is positive. With `is_real`, the basis is real.
void normalize(Matrix& vectors, const RealSparseMatrix& mass, const std::vector<unsigned>& boundary,
               bool is_real);

/// (UᵀM∂U)⁻¹ for an eigenspace. The dual eigenfunctions are the conjugates, so this is their normalization.
Matrix dual_scaling(const Solution& solution, std::size_t entry);

}  // namespace steklov
