#include "steklov/study/detection/triangular.h"

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void zgeqrt_(const int*, const int*, const int*, steklov::Complex*, const int*, steklov::Complex*, const int*,
             steklov::Complex*, int*);
void ztrtri_(const char*, const char*, const int*, steklov::Complex*, const int*, int*, std::size_t,
             std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace steklov {

Matrix triangular_factor(Matrix matrix) {
  const auto rows = static_cast<int>(matrix.rows());
  const auto columns = static_cast<int>(matrix.cols());
  const int block = std::min({64, rows, columns});
  if (block > 0) {
    Matrix reflectors(block, columns);
    Matrix work(block, columns);
    int status = 0;
    zgeqrt_(&rows, &columns, &block, matrix.data(), &rows, reflectors.data(), &block, work.data(), &status);
  }
  return matrix.topRows(std::min(rows, columns)).triangularView<Eigen::Upper>();
}

Matrix inverse_of_triangle(Matrix upper) {
  const auto size = static_cast<int>(upper.rows());
  int status = 0;
  if (size > 0) {
    ztrtri_("U", "N", &size, upper.data(), &size, &status, 1, 1);
  }
  return upper;
}

}  // namespace steklov
