#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <Eigen/QR>
#include <algorithm>
#include <stdexcept>

#include "rim/algebra/lu.h"
#include "rim/algebra/thin_products.h"
#include "rim/support/linear_algebra.h"

// The Fortran entry points: GSL, which deal.II loads, exports slow functions under the cblas_ names.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
using Z = std::complex<double>;
void zgemm_(const char*, const char*, const int*, const int*, const int*, const Z*, const Z*, const int*,
            const Z*, const int*, const Z*, Z*, const int*);
void ztrsm_(const char*, const char*, const char*, const char*, const int*, const int*, const Z*, const Z*,
            const int*, Z*, const int*);
void dpotrf_(const char*, const int*, double*, const int*, int*);
void zgetrf_(const int*, const int*, Z*, const int*, int*, int*);
void zgetrs_(const char*, const int*, const int*, const Z*, const int*, const int*, Z*, const int*, int*);
void zgees_(const char*, const char*, void*, const int*, Z*, const int*, int*, Z*, Z*, const int*, Z*,
            const int*, double*, int*, int*, std::size_t, std::size_t);
void zgeqrf_(const int*, const int*, Z*, const int*, Z*, Z*, const int*, int*);
void zungqr_(const int*, const int*, const int*, Z*, const int*, const Z*, Z*, const int*, int*);
void ztrexc_(const char*, const int*, Z*, const int*, Z*, const int*, const int*, const int*, int*,
             std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace rim {
namespace {

/// Up to so many columns Eigen's QR is as quick as LAPACK's.
constexpr Index narrow_matrix = 32;

/// An integer argument, passed by address as Fortran expects.
class Integer {
 public:
  explicit Integer(Index value) : value_(static_cast<int>(value)) {}
  operator const int*() const { return &value_; }

 private:
  int value_;
};

template <typename AnyMatrix>
Integer stride(const AnyMatrix& matrix) {
  return Integer(std::max<Index>({1, matrix.outerStride(), matrix.rows()}));
}

/// Multiplies by the inverse of the triangle, from this side.
void solve_triangle(const char* side, const char* half, const ConstView& triangle, View& matrix) {
  const Complex one = 1;
  ztrsm_(side, half, "N", "N", Integer(matrix.rows()), Integer(matrix.cols()), &one, triangle.data(),
         stride(triangle), matrix.data(), stride(matrix));
}

}  // namespace

void multiply_add(Complex alpha, Form form_a, const ConstView& a, Form form_b, const ConstView& b,
                  Complex beta, View c) {
  if (c.size() == 0) {
    return;
  }
  if (c.cols() <= 2 * thin_columns && form_b == Form::plain && beta == 1.0) {
    for (Index first = 0; first < c.cols(); first += thin_columns) {
      const Index count = std::min(thin_columns, c.cols() - first);
      if (form_a == Form::plain) {
        add_thin_product(a, alpha * b.middleCols(first, count), c.middleCols(first, count));
      } else {
        c.middleCols(first, count) +=
            alpha * thin_inner_product(a, b.middleCols(first, count), form_a == Form::adjoint);
      }
    }
    return;
  }
  const char code_a = static_cast<char>(form_a);
  const char code_b = static_cast<char>(form_b);
  const Integer inner(form_a == Form::plain ? a.cols() : a.rows());
  const auto multiply_rows = [&](Index first, Index count) {
    const Complex* rows = a.data() + first * (form_a == Form::plain ? 1 : a.outerStride());
    zgemm_(&code_a, &code_b, Integer(count), Integer(c.cols()), inner, &alpha, rows, stride(a), b.data(),
           stride(b), &beta, c.data() + first, stride(c));
  };
  if (a.size() * c.cols() < 30000) {
    multiply_rows(0, c.rows());
    return;
  }
  // OpenBLAS's own threads would spin long after the product, on the cores that the next tasks need.
  const SerialBlas serial;
  const Index slices = std::clamp<Index>(c.rows() / 32, 1, tbb::this_task_arena::max_concurrency());
  tbb::parallel_for(Index{0}, slices, [&](Index i) {
    multiply_rows(c.rows() * i / slices, c.rows() * (i + 1) / slices - c.rows() * i / slices);
  });
}

Matrix product(const ConstView& a, const ConstView& b, Form form) {
  Matrix result = Matrix::Zero(form == Form::plain ? a.rows() : a.cols(), b.cols());
  multiply_add(1, form, a, Form::plain, b, 1, result);
  return result;
}

bool factorize_lu(Matrix& matrix, std::vector<int>& pivots) {
  const Integer size(matrix.rows());
  pivots.resize(matrix.rows());
  int status = 0;
  zgetrf_(size, size, matrix.data(), stride(matrix), pivots.data(), &status);
  return status == 0;
}

void solve_lu(const Matrix& factors, const std::vector<int>& pivots, Matrix& columns) {
  int status = 0;
  zgetrs_("N", Integer(factors.rows()), Integer(columns.cols()), factors.data(), stride(factors),
          pivots.data(), columns.data(), stride(columns), &status);
}

void divide_by_lower_triangle(const ConstView& lower, View matrix) {
  solve_triangle("R", "L", lower, matrix);
}

void divide_by_upper_triangle(const ConstView& upper, View matrix) {
  const SerialBlas serial;
  solve_triangle("R", "U", upper, matrix);
}

void solve_upper_triangle(const ConstView& upper, View columns) {
  const SerialBlas serial;
  solve_triangle("L", "U", upper, columns);
}

bool is_positive_definite(Eigen::MatrixXd matrix) {
  int status = 0;
  dpotrf_("L", Integer(matrix.rows()), matrix.data(), stride(matrix), &status);
  return status == 0;
}

SchurForm::SchurForm(const ConstView& matrix) {
  const SerialBlas serial;
  const Index size = matrix.rows();
  // One spare column: OpenBLAS 0.3.21's zgemv reads one stride past a strided vector.
  triangle = rotation = Matrix::Zero(size, size + 1);
  triangle.leftCols(size) = matrix;
  Vector values(size);
  Vector work(128 * size + 8192);
  std::vector<double> real_work(size);
  int selected = 0;
  int status = 0;
  zgees_("V", "N", nullptr, Integer(size), triangle.data(), stride(triangle), &selected, values.data(),
         rotation.data(), stride(rotation), work.data(), Integer(work.size() - size), real_work.data(),
         nullptr, &status, 1, 1);
  if (status != 0) {
    throw std::runtime_error("the QR iteration on the Krylov basis did not converge");
  }
  triangle.conservativeResize(size, size);
  rotation.conservativeResize(size, size);
}

void SchurForm::move(Index from, Index to) {
  int status = 0;
  ztrexc_("V", Integer(triangle.rows()), triangle.data(), stride(triangle), rotation.data(), stride(rotation),
          Integer(from + 1), Integer(to + 1), &status, 1);
}

double length(const ConstView& matrix) {
  const double quick = matrix.norm();
  return quick > 1e-140 && quick < 1e140 ? quick : matrix.blueNorm();
}

Eigen::VectorXd lengths(const ConstView& columns) {
  return Eigen::VectorXd::NullaryExpr(columns.cols(), [&](Index j) { return length(columns.col(j)); });
}

Matrix orthonormalize(Matrix& columns) {
  if (columns.cols() > narrow_matrix) {
    const SerialBlas serial;
    const Integer rows(columns.rows());
    const Integer count(columns.cols());
    Vector scales(columns.cols());
    Vector work(64 * columns.cols());
    int status = 0;
    zgeqrf_(rows, count, columns.data(), stride(columns), scales.data(), work.data(), Integer(work.size()),
            &status);
    Matrix r = columns.topRows(columns.cols()).triangularView<Eigen::Upper>();
    zungqr_(rows, count, count, columns.data(), stride(columns), scales.data(), work.data(),
            Integer(work.size()), &status);
    return r;
  }
  const Eigen::HouseholderQR<Matrix> qr(columns);
  columns = qr.householderQ() * Matrix::Identity(columns.rows(), columns.cols());
  return qr.matrixQR().topRows(columns.cols()).triangularView<Eigen::Upper>();
}

Matrix solve_small(const Matrix& a, const Matrix& b) {
  if (a.cols() <= narrow_matrix) {
    return a.householderQr().solve(b);
  }
  Matrix q = a;
  const Matrix r = orthonormalize(q);
  Matrix solution = product(q, b, Form::adjoint);
  solve_upper_triangle(r, solution);
  return solution;
}

}  // namespace rim
