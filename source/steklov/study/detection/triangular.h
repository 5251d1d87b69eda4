#pragma once

#include <steklov/matrix_types.h>

// LAPACK's blocked routines. Eigen's take ten times as long at a thousand columns.
namespace steklov {

/// R of the QR factorization, with no more rows than columns.
Matrix triangular_factor(Matrix matrix);
/// The inverse of a regular upper triangle.
Matrix inverse_of_triangle(Matrix upper);

}  // namespace steklov
