#pragma once

#include <steklov/matrix_types.h>

// Factorizations of small dense matrices, by LAPACK in one thread. Eigen's own would add a tenth to the time
// of the build. Each throws std::runtime_error if its matrix is not as it needs it.
namespace steklov {

/// regular⁻¹·loads
RealMatrix solution_of(RealMatrix regular, RealMatrix loads);
Matrix solution_of(Matrix regular, Matrix loads);
RealMatrix inverse_of(RealMatrix regular);

/// Overwrites the lower triangle by L⁻¹, where L·Lᵀ is the matrix. This one is false for an indefinite
/// matrix.
bool invert_cholesky_factor(RealMatrix& symmetric);

/// The first columns of Q in a factorization QR: as many as the matrix has columns or rows.
RealMatrix orthonormal_columns(RealMatrix columns);

struct Eigenpairs {
  Vector values;
  Matrix vectors;
};
Eigenpairs eigenpairs_of(Matrix square);

/// The lower triangle L with L·Lᴴ = definite.
Matrix cholesky_factor(Matrix definite);

struct RealEigenpairs {
  /// The eigenvalues in ascending order.
  Eigen::VectorXd values;
  /// The eigenvectors, which are orthonormal in the product of `definite`.
  RealMatrix vectors;
};

/// Solves symmetric·x = λ·definite·x.
RealEigenpairs eigenpairs_of(RealMatrix symmetric, RealMatrix definite);

}  // namespace steklov
