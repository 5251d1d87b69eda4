#include <rim/sparse_pencil.h>
#include <tbb/parallel_for.h>
#include <umfpack.h>

#include <array>
#include <new>
#include <stdexcept>
#include <string>

#include "rim/pencils/structure.h"

namespace rim {
namespace {

using Control = std::array<double, UMFPACK_CONTROL>;

Control control() {
  Control values{};
  umfpack_zl_defaults(values.data());
  // Strict pivoting in place of iterative refinement, which would triple the cost of every solve.
  values[UMFPACK_IRSTEP] = 0;
  values[UMFPACK_PIVOT_TOLERANCE] = 0.5;
  values[UMFPACK_SYM_PIVOT_TOLERANCE] = 0.05;
  values[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
  return values;
}

void require(long status) {
  if (status == UMFPACK_ERROR_out_of_memory) {
    throw std::bad_alloc();
  }
  if (status < 0) {
    throw std::runtime_error("UMFPACK failed with status " + std::to_string(status));
  }
}

const double* packed(const Complex* values) {
  return reinterpret_cast<const double*>(values);
}

/// A − σB. The sum keeps cancelled entries, so the pattern is the same for every σ.
SparseMatrix shifted(const SparseMatrix& a, const SparseMatrix& b, Complex shift) {
  SparseMatrix matrix = a - shift * b;
  matrix.makeCompressed();
  return matrix;
}

class SparseLU : public Factorization {
 public:
  explicit SparseLU(void* factors) : factors_(factors, [](void* p) { umfpack_zl_free_numeric(&p); }) {}

  void solve(Matrix& columns) const override {
    const Control settings = control();
    tbb::parallel_for(Index{0}, columns.cols(), [&](Index column) {
      const Vector right_side = columns.col(column);
      require(umfpack_zl_solve(UMFPACK_A, nullptr, nullptr, nullptr, nullptr,
                               reinterpret_cast<double*>(columns.col(column).data()), nullptr,
                               packed(right_side.data()), nullptr, factors_.get(), settings.data(), nullptr));
    });
  }

  std::optional<Complex> log_determinant() const override {
    std::array<double, 2> mantissa{};
    double exponent = 0;
    require(umfpack_zl_get_determinant(mantissa.data(), nullptr, &exponent, factors_.get(), nullptr));
    return std::log(Complex(mantissa[0], mantissa[1])) + exponent * std::log(10.0);
  }

 private:
  std::shared_ptr<void> factors_;
};

}  // namespace

SparsePencil::SparsePencil(const SparseMatrix& a, const SparseMatrix& b) : a_(a), b_(b) {
  check_matrices(a_, b_);
  traits_ = detect_traits(a_, b_);
  const SparseMatrix sample = shifted(a_, b_, {0.6180339887, 0.7548776662});
  if (sample.nonZeros() > 0) {
    void* ordering = nullptr;
    require(umfpack_zl_symbolic(sample.rows(), sample.cols(), sample.outerIndexPtr(), sample.innerIndexPtr(),
                                packed(sample.valuePtr()), nullptr, &ordering, control().data(), nullptr));
    ordering_ = {ordering, [](void* p) { umfpack_zl_free_symbolic(&p); }};
  }
}

Matrix SparsePencil::multiply_a(const Matrix& columns) const {
  return a_ * columns;
}

Matrix SparsePencil::multiply_b(const Matrix& columns) const {
  return b_ * columns;
}

std::unique_ptr<Factorization> SparsePencil::factorize(Complex shift) const {
  if (!ordering_) {
    return nullptr;
  }
  const SparseMatrix matrix = shifted(a_, b_, shift);
  void* factors = nullptr;
  const long status =
      umfpack_zl_numeric(matrix.outerIndexPtr(), matrix.innerIndexPtr(), packed(matrix.valuePtr()), nullptr,
                         ordering_.get(), &factors, control().data(), nullptr);
  auto factorization = std::make_unique<SparseLU>(factors);
  require(status);
  if (status == UMFPACK_WARNING_singular_matrix) {
    return nullptr;
  }
  return factorization;
}

}  // namespace rim
