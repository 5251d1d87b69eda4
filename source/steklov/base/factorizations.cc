#include "steklov/base/factorizations.h"

#include <stdexcept>
#include <string>
#include <vector>

#include "rim/support/blas_threads.h"

// The last arguments are the lengths of the strings.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dgesv_(const int*, const int*, double*, const int*, int*, double*, const int*, int*);
void zgesv_(const int*, const int*, std::complex<double>*, const int*, int*, std::complex<double>*,
            const int*, int*);
void dpotrf_(const char*, const int*, double*, const int*, int*, std::size_t);
void dtrtri_(const char*, const char*, const int*, double*, const int*, int*, std::size_t, std::size_t);
void dtrmm_(const char*, const char*, const char*, const char*, const int*, const int*, const double*,
            const double*, const int*, double*, const int*, std::size_t, std::size_t, std::size_t,
            std::size_t);
void dgeqrf_(const int*, const int*, double*, const int*, double*, double*, const int*, int*);
void dorgqr_(const int*, const int*, const int*, double*, const int*, const double*, double*, const int*,
             int*);
void zgeev_(const char*, const char*, const int*, std::complex<double>*, const int*, std::complex<double>*,
            std::complex<double>*, const int*, std::complex<double>*, const int*, std::complex<double>*,
            const int*, double*, int*, std::size_t, std::size_t);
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

/// LAPACK's blocked routines want a workspace of some columns.
constexpr int workspace_columns = 64;

template <typename Dense, typename Routine>
Dense solve_by(Routine gesv, Dense regular, Dense loads) {
  const int size = static_cast<int>(regular.rows());
  const int stride = std::max(size, 1);
  const int count = static_cast<int>(loads.cols());
  std::vector<int> pivots(size);
  int status = 0;
  const rim::SerialBlas serial;
  gesv(&size, &count, regular.data(), &stride, pivots.data(), loads.data(), &stride, &status);
  check_lapack("gesv", status);
  return loads;
}

/// It halves the triangle, since up to a size of some hundreds dtrtri works column by column.
void invert_lower_triangle(double* entries, int size, int stride) {
  constexpr int small = 24;
  if (size <= small) {
    int status = 0;
    dtrtri_("L", "N", &size, entries, &stride, &status, 1, 1);
    return;
  }
  const int first = size / 2;
  const int second = size - first;
  double* last = entries + first * (Index{stride} + 1);
  invert_lower_triangle(entries, first, stride);
  invert_lower_triangle(last, second, stride);
  const double one = 1;
  const double minus_one = -1;
  dtrmm_("R", "L", "N", "N", &second, &first, &one, entries, &stride, entries + first, &stride, 1, 1, 1, 1);
  dtrmm_("L", "L", "N", "N", &second, &first, &minus_one, last, &stride, entries + first, &stride, 1, 1, 1,
         1);
}

}  // namespace

RealMatrix solution_of(RealMatrix regular, RealMatrix loads) {
  return solve_by(dgesv_, std::move(regular), std::move(loads));
}

Matrix solution_of(Matrix regular, Matrix loads) {
  return solve_by(zgesv_, std::move(regular), std::move(loads));
}

RealMatrix inverse_of(RealMatrix regular) {
  RealMatrix identity = RealMatrix::Identity(regular.rows(), regular.rows());
  return solution_of(std::move(regular), std::move(identity));
}

bool invert_cholesky_factor(RealMatrix& symmetric) {
  const int size = static_cast<int>(symmetric.rows());
  const int stride = std::max(size, 1);
  int status = 0;
  const rim::SerialBlas serial;
  dpotrf_("L", &size, symmetric.data(), &stride, &status, 1);
  if (status == 0) {
    invert_lower_triangle(symmetric.data(), size, stride);
  }
  return status == 0;
}

RealMatrix orthonormal_columns(RealMatrix columns) {
  const int rows = static_cast<int>(columns.rows());
  const int count = std::min(rows, static_cast<int>(columns.cols()));
  const int work_size = workspace_columns * std::max(count, 1);
  std::vector<double> work(work_size);
  std::vector<double> reflectors(count);
  int status = 0;
  const rim::SerialBlas serial;
  dgeqrf_(&rows, &count, columns.data(), &rows, reflectors.data(), work.data(), &work_size, &status);
  dorgqr_(&rows, &count, &count, columns.data(), &rows, reflectors.data(), work.data(), &work_size, &status);
  check_lapack("dorgqr", status);
  return columns.leftCols(count);
}

Eigenpairs eigenpairs_of(Matrix square) {
  const int size = static_cast<int>(square.rows());
  const int stride = std::max(size, 1);
  const int work_size = workspace_columns * stride;
  std::vector<Complex> work(work_size);
  std::vector<double> real_work(2 * square.rows());
  Eigenpairs pairs{Vector(size), Matrix(size, size)};
  int status = 0;
  const rim::SerialBlas serial;
  zgeev_("N", "V", &size, square.data(), &stride, pairs.values.data(), nullptr, &stride, pairs.vectors.data(),
         &stride, work.data(), &work_size, real_work.data(), &status, 1, 1);
  check_lapack("zgeev", status);
  return pairs;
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
