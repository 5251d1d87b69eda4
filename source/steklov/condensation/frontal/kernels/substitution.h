#pragma once

#include <steklov/matrix_types.h>

#include <functional>

#include "rim/support/linear_algebra.h"

// Triangular solves for a few right-hand sides. They run at the speed at which memory delivers the factor.
namespace steklov {

/// Four right-hand sides, stored so that the values of one unknown are a column, and one cache line.
using Batch = Eigen::Matrix<Complex, 4, Eigen::Dynamic>;

/// For l = [L₁; L₂] with lower triangular L₁:  x₁ ← L₁⁻¹x₁, and then x₂ ← x₂ − L₂x₁.
void substitute_forward(const Matrix& l, Batch& x);
void substitute_forward(const RealMatrix& l, Batch& x);
/// x₁ ← L₁⁻ᵀ(x₁ − L₂ᵀx₂)
void substitute_backward(const Matrix& l, Batch& x);
void substitute_backward(const RealMatrix& l, Batch& x);

/// Lets `solve` change the columns, a batch at a time.
void in_batches(Matrix& columns, const std::function<void(Batch&)>& solve);

}  // namespace steklov
