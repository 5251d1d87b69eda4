#include "lapack_oracle.h"

#include <algorithm>
#include <stdexcept>

using Z = std::complex<double>;
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" void zggev_(const char*, const char*, const int*, Z*, const int*, Z*, const int*, Z*, Z*, Z*,
                       const int*, Z*, const int*, Z*, const int*, double*, int*, std::size_t, std::size_t);

namespace rim::testing {

std::vector<Complex> lapack_eigenvalues(const Matrix& a, const Matrix& b) {
  const int n = static_cast<int>(a.rows());
  const int work_size = 64 * n;
  Matrix both = Matrix::Zero(n, 2 * n + 1);  // a spare column for OpenBLAS's reads past the end
  both.leftCols(2 * n) << a, b;
  Vector alpha(n);
  Vector beta(n);
  Vector work(work_size + n);
  Eigen::VectorXd real_work(8 * n);
  int status = 0;
  zggev_("N", "N", &n, both.data(), &n, both.col(n).data(), &n, alpha.data(), beta.data(), nullptr, &n,
         nullptr, &n, work.data(), &work_size, real_work.data(), &status, 1, 1);
  if (status != 0) {
    throw std::runtime_error("zggev failed");
  }
  std::vector<Complex> values;
  for (int i = 0; i < n; ++i) {
    if (std::abs(beta[i]) > 1e-12 * b.norm()) {
      values.push_back(alpha[i] / beta[i]);
    }
  }
  std::sort(values.begin(), values.end(), [](Complex x, Complex y) { return x.real() > y.real(); });
  return values;
}

}  // namespace rim::testing
