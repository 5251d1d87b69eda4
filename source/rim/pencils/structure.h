#pragma once

#include <rim/sparse_pencil.h>

namespace rim {

/// Throws InputError unless the matrices are square, of one size and finite.
void check_matrices(const Matrix& a, const Matrix& b);
void check_matrices(const SparseMatrix& a, const SparseMatrix& b);

/// Finds out whether the pencil is symmetric, and whether its spectrum must be real.
Traits detect_traits(const Matrix& a, const Matrix& b);
Traits detect_traits(const SparseMatrix& a, const SparseMatrix& b);

}  // namespace rim
