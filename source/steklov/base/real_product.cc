#include "steklov/base/real_product.h"

#include "rim/support/blas_threads.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
                       const double*, const int*, const double*, const int*, const double*, double*,
                       const int*);

namespace steklov {

void multiply_real(int rows, int columns, int inner, const double* a, const double* b, bool transpose_b,
                   double beta, double* c) {
  const double one = 1;
  dgemm_("N", transpose_b ? "T" : "N", &rows, &columns, &inner, &one, a, &rows, b,
         transpose_b ? &columns : &inner, &beta, c, &rows);
}

RealMatrix real_product(const RealMatrix& a, const RealMatrix& b) {
  RealMatrix c = RealMatrix::Zero(a.rows(), b.cols());
  if (a.size() > 0 && b.size() > 0) {
    const rim::SerialBlas serial;
    multiply_real(static_cast<int>(a.rows()), static_cast<int>(b.cols()), static_cast<int>(a.cols()),
                  a.data(), b.data(), false, 0, c.data());
  }
  return c;
}

Matrix symmetric_times(const RealSparseMatrix& symmetric, const Matrix& columns) {
  const int* starts = symmetric.outerIndexPtr();
  const int filled = columns.size() > 0 && symmetric.isCompressed() ? starts[1] : 0;
  if (filled == 0 || symmetric.nonZeros() != Index{filled} * filled ||
      starts[filled] != symmetric.nonZeros()) {
    return symmetric * columns;
  }
  const Matrix rows = columns.topRows(filled).transpose();
  Matrix image = Matrix::Zero(columns.cols(), columns.rows());
  multiply_real(static_cast<int>(2 * rows.rows()), filled, filled,
                reinterpret_cast<const double*>(rows.data()), symmetric.valuePtr(), false, 0,
                reinterpret_cast<double*>(image.data()));
  return image.transpose();
}

}  // namespace steklov
