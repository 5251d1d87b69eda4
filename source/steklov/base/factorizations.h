#pragma once

#include <steklov/matrix_types.h>

// Factorizations of small dense matrices, by LAPACK in one thread. Eigen's own would add a tenth to the time
// of the build. Each throws std::runtime_error if its matrix is not as it needs it.
namespace steklov {

RealMatrix inverse_of(RealMatrix regular);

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
