#include "steklov/condensation/pencils/sparse_boundary_pencil.h"

#include <random>

namespace steklov {
namespace {

/// Vectors of full length are made a few at a time.
template <typename Body>
Matrix few_at_a_time(const Matrix& columns, const Body& body) {
  constexpr Index batch = 8;
  Matrix result(columns.rows(), columns.cols());
  for (Index first = 0; first < columns.cols(); first += batch) {
    const Index count = std::min(batch, columns.cols() - first);
    result.middleCols(first, count) = body(columns.middleCols(first, count));
  }
  return result;
}

class ShiftedFactorization : public rim::Factorization {
 public:
  ShiftedFactorization(const SparseSystem& system, SolverService& service, Complex shift)
      : system_(system), service_(service), handle_(service.factorize(shift)) {}
  ~ShiftedFactorization() override { service_.release(handle_); }
  ShiftedFactorization(const ShiftedFactorization&) = delete;
  ShiftedFactorization& operator=(const ShiftedFactorization&) = delete;

  bool is_singular() const { return service_.factors(handle_).is_singular(); }

  void solve(Matrix& columns) const override {
    columns = few_at_a_time(columns, [&](const Matrix& loads) -> Matrix {
      Matrix full = Matrix::Zero(system_.size, loads.cols());
      full(system_.boundary, Eigen::all) = loads;
      service_.solve(handle_, full);
      return full(system_.boundary, Eigen::all);
    });
  }

  /// det(A − σB) = det A_ii · det(S − σB), and the constant factor changes no winding number.
  std::optional<Complex> log_determinant() const override {
    return service_.factors(handle_).log_determinant();
  }

 private:
  const SparseSystem& system_;
  SolverService& service_;
  int handle_;
};

}  // namespace

SparseBoundaryPencil::SparseBoundaryPencil(const SparseSystem& system, SolverService& service)
    : system_(system), service_(service), dirichlet_(service.factorize(std::nullopt)) {}

std::vector<unsigned> SparseBoundaryPencil::resonant_dofs() const {
  if (service_.factors(dirichlet_).is_singular()) {
    std::vector<unsigned> dofs = service_.factors(dirichlet_).null_pivots();
    if (dofs.empty()) {
      throw std::runtime_error("MUMPS finds the Dirichlet problem singular, and names no pivot");
    }
    return dofs;
  }
  // Away from a resonance a solution is hardly larger inside than on the boundary. A resonant mode makes it
  // larger by the factor that S loses in accuracy. Two steps of the power method on S bring the mode out, and
  // holding it where it is largest stops it.
  constexpr double tolerated_growth = 1e3;  // as for the extractor's pivots
  std::mt19937 random;
  Matrix values = Matrix::NullaryExpr(size(), 1, [&] { return Complex(std::normal_distribution()(random)); });
  Index place = 0;
  for (int step = 0; step < 2; ++step) {
    const Matrix solution = extend(values / values.cwiseAbs().maxCoeff());
    if (solution.col(0).cwiseAbs().maxCoeff(&place) > tolerated_growth) {
      return {static_cast<unsigned>(place)};
    }
    values = system_.coupling.transpose() * solution;
  }
  return {};
}

Matrix SparseBoundaryPencil::extend(const Matrix& columns) const {
  Matrix full = -(system_.coupling * columns);
  full(system_.boundary, Eigen::all) = columns;
  service_.solve(dirichlet_, full);
  return full;
}

Matrix SparseBoundaryPencil::multiply_a(const Matrix& columns) const {
  return few_at_a_time(
      columns, [&](const Matrix& part) -> Matrix { return system_.coupling.transpose() * extend(part); });
}

std::unique_ptr<rim::Factorization> SparseBoundaryPencil::factorize(Complex shift) const {
  auto factorization = std::make_unique<ShiftedFactorization>(system_, service_, shift);
  if (factorization->is_singular()) {
    return nullptr;
  }
  return factorization;
}

}  // namespace steklov
