#pragma once

#include <steklov/matrix_types.h>

namespace steklov {

/// c ← a·b + beta·c, or with bᵀ, for packed real matrices; c is rows × columns.
void multiply_real(int rows, int columns, int inner, const double* a, const double* b, bool transpose_b,
                   double beta, double* c);

/// a·b, by BLAS in one thread. It is for the matrices of one cell, on which a busy machine's threads would
/// only wait.
RealMatrix real_product(const RealMatrix& a, const RealMatrix& b);

/// symmetric·columns. A boundary form with a projection in it fills a whole leading block, which goes to
/// BLAS.
Matrix symmetric_times(const RealSparseMatrix& symmetric, const Matrix& columns);

}  // namespace steklov
