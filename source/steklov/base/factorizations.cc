#include "steklov/base/factorizations.h"

#include <stdexcept>
#include <string>
#include <vector>

#include "rim/support/blas_threads.h"

// The last arguments are the lengths of the strings.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dgesv_(const int*, const int*, double*, const int*, int*, double*, const int*, int*);
void zpotrf_(const char*, const int*, std::complex<double>*, const int*, int*, std::size_t);
void dsygv_(const int*, const char*, const char*, const int*, double*, const int*, double*, const int*,
            double*, double*, const int*, int*, std::size_t, std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace steklov {
namespace {

void check_lapack(const std::string& routine, int status) {
  if (status != 0) {
    throw std::runtime_error("LAPACK's " + routine + " has failed with status " + std::to_string(status));
  }
}

}  // namespace

RealMatrix inverse_of(RealMatrix regular) {
  const int size = static_cast<int>(regular.rows());
  const int stride = std::max(size, 1);
  RealMatrix inverse = RealMatrix::Identity(size, size);
  std::vector<int> pivots(size);
  int status = 0;
  const rim::SerialBlas serial;
  dgesv_(&size, &size, regular.data(), &stride, pivots.data(), inverse.data(), &stride, &status);
  check_lapack("dgesv", status);
  return inverse;
}

Matrix cholesky_factor(Matrix definite) {
  const int size = static_cast<int>(definite.rows());
  const int stride = std::max(size, 1);
  int status = 0;
  const rim::SerialBlas serial;
  zpotrf_("L", &size, definite.data(), &stride, &status, 1);
  check_lapack("zpotrf", status);
  definite.triangularView<Eigen::StrictlyUpper>().setZero();
  return definite;
}

RealEigenpairs eigenpairs_of(RealMatrix symmetric, RealMatrix definite) {
  const int size = static_cast<int>(symmetric.rows());
  const int stride = std::max(size, 1);
  const int kind = 1;  // A x = λ B x
  const int work_size = 3 * stride;
  std::vector<double> work(work_size);
  Eigen::VectorXd values(size);
  int status = 0;
  const rim::SerialBlas serial;
  dsygv_(&kind, "V", "L", &size, symmetric.data(), &stride, definite.data(), &stride, values.data(),
         work.data(), &work_size, &status, 1, 1);
  check_lapack("dsygv", status);
  return {values, std::move(symmetric)};
}

}  // namespace steklov
