// The matrix overloads of solve(), which balance the pencil first.
#include <rim/dense_pencil.h>
#include <rim/solve.h>

#include <cmath>

#include "rim/linear_algebra.h"
#include "rim/structure.h"

namespace rim {
namespace {

using Weights = Eigen::SparseMatrix<double, Eigen::ColMajor, long>;

/// Powers of two, which scale without rounding.
struct Scaling {
  Vector rows;
  Vector columns;
};

Eigen::VectorXd reciprocal(const Eigen::VectorXd& sums) {
  return sums.unaryExpr([](double sum) { return sum > 0 ? 1 / sum : 1.0; });
}

/// Evens out the row and column sums of |A|² + ρ²|B|² by Sinkhorn's iteration (Lemonnier and Van Dooren's
/// balancing). Empty if they are even enough as they are.
std::optional<Scaling> find_scaling(const Weights& a, const Weights& b, const Settings& settings) {
  if (a.sum() == 0 || b.sum() == 0) {
    return std::nullopt;
  }
  // ρ is the size of the wanted eigenvalues, but no more than the size of all.
  const double wanted = std::abs(settings.region.center()) + settings.region.diameter() / 2;
  const double typical = a.sum() / b.sum();
  const double rho_squared = settings.count == 0 && wanted > 0 ? std::min(wanted * wanted, typical) : typical;
  const Weights weights = a + rho_squared * b;
  Eigen::VectorXd rows = Eigen::VectorXd::Ones(a.rows());
  Eigen::VectorXd columns = rows;
  for (int step = 0; step < 40; ++step) {
    // Both at once, by half a step, so that a symmetric pencil stays symmetric.
    const Eigen::VectorXd next_rows = rows.cwiseProduct(reciprocal(weights * columns)).cwiseSqrt();
    columns = columns.cwiseProduct(reciprocal(weights.transpose() * rows)).cwiseSqrt();
    rows = next_rows;
  }
  if (rows.isApprox(columns, 1e-10)) {
    columns = rows;
  }
  constexpr double tolerated_spread = 1e4;  // of the squares
  if (!rows.allFinite() || !columns.allFinite() ||
      (rows.maxCoeff() < tolerated_spread * rows.minCoeff() &&
       columns.maxCoeff() < tolerated_spread * columns.minCoeff())) {
    return std::nullopt;
  }
  const auto power_of_two = [](double square) {
    return Complex(std::exp2(std::round(std::log2(square) / 2)));
  };
  return Scaling{rows.unaryExpr(power_of_two), columns.unaryExpr(power_of_two)};
}

Weights squares(const Matrix& matrix) {
  return matrix.cwiseAbs2().sparseView();
}

Weights squares(const SparseMatrix& matrix) {
  return matrix.cwiseAbs2();
}

template <typename MatrixPencil, typename AnyMatrix>
Result solve_balanced(const AnyMatrix& a, const AnyMatrix& b, const Settings& settings) {
  validate(settings);
  check_matrices(a, b);
  const std::optional<Scaling> scaling = find_scaling(squares(a), squares(b), settings);
  if (!scaling) {
    return solve(MatrixPencil(a, b), settings);
  }
  const auto scaled = [&](const AnyMatrix& matrix) -> AnyMatrix {
    return scaling->rows.asDiagonal() * matrix * scaling->columns.asDiagonal();
  };
  Result result = solve(MatrixPencil(scaled(a), scaled(b)), settings);
  for (Eigenvalue& eigenvalue : result.eigenvalues) {
    eigenvalue.vectors = scaling->columns.asDiagonal() * eigenvalue.vectors;
    orthonormalize(eigenvalue.vectors);
  }
  return result;
}

}  // namespace

Result solve(const Matrix& a, const Matrix& b, const Settings& settings) {
  return solve_balanced<DensePencil>(a, b, settings);
}

Result solve(const SparseMatrix& a, const SparseMatrix& b, const Settings& settings) {
  return solve_balanced<SparsePencil>(a, b, settings);
}

}  // namespace rim
