#include "rim/pencils/structure.h"

#include <rim/error.h>

#include <Eigen/SparseCholesky>
#include <string>

namespace rim {
namespace {

template <typename AnyMatrix>
std::string shape(const AnyMatrix& matrix) {
  return std::to_string(matrix.rows()) + " x " + std::to_string(matrix.cols());
}

template <typename AnyMatrix>
void check_finite(const AnyMatrix& matrix, const std::string& name) {
  for (Index column = 0; column < matrix.outerSize(); ++column) {
    for (Eigen::InnerIterator<AnyMatrix> entry(matrix, column); entry; ++entry) {
      if (!(std::abs(entry.value().real()) + std::abs(entry.value().imag()) <= 1e100)) {
        throw InputError(name + "(" + std::to_string(entry.row() + 1) + ", " + std::to_string(column + 1) +
                         ") is NaN, infinite or above 1e100");
      }
    }
  }
}

template <typename AnyMatrix>
void check(const AnyMatrix& a, const AnyMatrix& b) {
  if (a.rows() != a.cols() || a.rows() == 0) {
    throw InputError("A is " + shape(a) + ": it must be square and not empty");
  }
  if (b.rows() != a.rows() || b.cols() != a.cols()) {
    throw InputError("A is " + shape(a) + " but B is " + shape(b) + ": they must have the same size");
  }
  check_finite(a, "A");
  check_finite(b, "B");
}

template <typename AnyMatrix>
bool is_symmetric(const AnyMatrix& matrix) {
  return (matrix - AnyMatrix(matrix.transpose())).squaredNorm() == 0;
}

template <typename AnyMatrix>
bool is_hermitian(const AnyMatrix& matrix) {
  return (matrix - AnyMatrix(matrix.adjoint())).squaredNorm() == 0;
}

/// True if b or −b is positive definite, apart from rows and columns that are zero.
bool is_semidefinite(const SparseMatrix& b) {
  SparseMatrix zero_columns(b.rows(), b.cols());
  zero_columns.setIdentity();
  for (Index column = 0; column < b.cols(); ++column) {
    zero_columns.coeffRef(column, column) = b.col(column).squaredNorm() == 0 ? 1 : 0;
  }
  const Complex sign = Vector(b.diagonal()).sum().real() < 0 ? -1 : 1;
  return Eigen::SimplicialLLT<SparseMatrix>(sign * b + zero_columns).info() == Eigen::Success;
}

}  // namespace

void check_matrices(const Matrix& a, const Matrix& b) {
  check(a, b);
}

void check_matrices(const SparseMatrix& a, const SparseMatrix& b) {
  check(a, b);
}

Traits detect_traits(const Matrix& a, const Matrix& b) {
  return {is_symmetric(a) && is_symmetric(b),
          is_hermitian(a) && is_hermitian(b) && is_semidefinite(b.sparseView()), true, 4};
}

Traits detect_traits(const SparseMatrix& a, const SparseMatrix& b) {
  return {is_symmetric(a) && is_symmetric(b), is_hermitian(a) && is_hermitian(b) && is_semidefinite(b), true,
          2};
}

}  // namespace rim
