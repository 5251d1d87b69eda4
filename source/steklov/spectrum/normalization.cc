#include "steklov/spectrum/normalization.h"

#include "rim/support/linear_algebra.h"
#include "steklov/base/real_product.h"

namespace steklov {

void normalize(Matrix& vectors, const RealSparseMatrix& mass, const std::vector<unsigned>& boundary,
               bool is_real) {
  Matrix pool = vectors;
  if (is_real) {  // the real and the imaginary parts are eigenvectors too
    pool.resize(vectors.rows(), 2 * vectors.cols());
    pool << vectors.real().cast<Complex>(), vectors.imag().cast<Complex>();
  }
  for (Index j = 0; j < vectors.cols(); ++j) {
    // Gram-Schmidt. In a real pool half the columns are redundant, so the longest goes next; otherwise the
    // order stays, which keeps an eigenvector first.
    const Matrix weighted = symmetric_times(mass, pool);
    const Eigen::VectorXd squares = pool.conjugate().cwiseProduct(weighted).colwise().sum().real();
    Index next = j;
    if (is_real) {
      squares.maxCoeff(&next);
    }
    const Vector unit = pool.col(next) / std::sqrt(squares[next]);
    pool -= unit * rim::product(unit, weighted, rim::Form::adjoint);

    // The first of several equal peaks, so that rounding does not pick the sign on a symmetric domain.
    const Vector trace = unit(boundary);
    const double peak = (1 - 1e-6) * trace.cwiseAbs().maxCoeff();
    const Complex top =
        *std::find_if(trace.begin(), trace.end(), [&](Complex z) { return !(std::abs(z) < peak); });
    vectors.col(j) = unit * (std::conj(top) / std::abs(top));
  }
}

Matrix dual_scaling(const Solution& solution, std::size_t entry) {
  const Matrix& u = solution.spectrum.eigenvalues[entry].vectors;
  return rim::solve_small(rim::product(u, symmetric_times(solution.boundary_mass, u), rim::Form::transposed),
                          Matrix::Identity(u.cols(), u.cols()));
}

}  // namespace steklov
