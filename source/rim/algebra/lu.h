#pragma once

#include <rim/types.h>

#include <vector>

// LAPACK's LU factorization with partial pivoting.
namespace rim {

/// Overwrites `matrix` with its LU factors. False if a pivot is zero.
bool factorize_lu(Matrix& matrix, std::vector<int>& pivots);
void solve_lu(const Matrix& factors, const std::vector<int>& pivots, Matrix& columns);

}  // namespace rim
