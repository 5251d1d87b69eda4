#pragma once

#include <rim/types.h>

#include <limits>
#include <vector>

#include "rim/support/blas_threads.h"

// The BLAS and LAPACK calls in use. They go to OpenBLAS, which picks its kernels at run time; Eigen's own
// products would be held to the instruction set of a portable build.
namespace rim {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double pi = 3.14159265358979323846;

using ConstView = Eigen::Ref<const Matrix>;
using View = Eigen::Ref<Matrix>;

enum class Form : char { plain = 'N', transposed = 'T', adjoint = 'C' };

/// c ← alpha·form_a(a)·form_b(b) + beta·c
void multiply_add(Complex alpha, Form form_a, const ConstView& a, Form form_b, const ConstView& b,
                  Complex beta, View c);
/// form(a)·b
Matrix product(const ConstView& a, const ConstView& b, Form form = Form::plain);

/// matrix ← matrix·lower⁻¹
void divide_by_lower_triangle(const ConstView& lower, View matrix);

/// matrix ← matrix·upper⁻¹
void divide_by_upper_triangle(const ConstView& upper, View matrix);
/// columns ← upper⁻¹·columns
void solve_upper_triangle(const ConstView& upper, View columns);

/// Tests a real symmetric matrix by Cholesky's factorization.
bool is_positive_definite(Eigen::MatrixXd matrix);

/// matrix = rotation·triangle·rotationᴴ
struct SchurForm {
  explicit SchurForm(const ConstView& matrix);
  /// Moves a diagonal entry, shifting those between.
  void move(Index from, Index to);

  Matrix triangle;
  Matrix rotation;
};

/// The Frobenius norm, safe from overflow.
double length(const ConstView& matrix);
/// The length of each column.
Eigen::VectorXd lengths(const ConstView& columns);

/// Replaces `columns` by Q and returns R, where columns = QR and QᴴQ = I.
Matrix orthonormalize(Matrix& columns);
/// a⁻¹b, or the least-squares solution for a tall a. For small matrices.
Matrix solve_small(const Matrix& a, const Matrix& b);

}  // namespace rim
