#include <rim/dense_pencil.h>

#include <utility>

#include "rim/algebra/lu.h"
#include "rim/pencils/structure.h"
#include "rim/support/linear_algebra.h"

namespace rim {
namespace {

class DenseLU : public Factorization {
 public:
  DenseLU(Matrix factors, std::vector<int> pivots)
      : factors_(std::move(factors)), pivots_(std::move(pivots)) {}

  void solve(Matrix& columns) const override { solve_lu(factors_, pivots_, columns); }

  std::optional<Complex> log_determinant() const override {
    Complex sum = 0;
    for (Index i = 0; i < factors_.rows(); ++i) {
      sum += std::log(pivots_[i] == i + 1 ? factors_(i, i) : -factors_(i, i));
    }
    return sum;
  }

 private:
  Matrix factors_;
  std::vector<int> pivots_;
};

}  // namespace

std::unique_ptr<Factorization> factorize_dense(Matrix matrix) {
  std::vector<int> pivots;
  if (!factorize_lu(matrix, pivots)) {
    return nullptr;
  }
  return std::make_unique<DenseLU>(std::move(matrix), std::move(pivots));
}

DensePencil::DensePencil(Matrix a, Matrix b) : a_(std::move(a)), b_(std::move(b)) {
  check_matrices(a_, b_);
  traits_ = detect_traits(a_, b_);
}

Matrix DensePencil::multiply_a(const Matrix& columns) const {
  return product(a_, columns);
}

Matrix DensePencil::multiply_b(const Matrix& columns) const {
  return product(b_, columns);
}

std::unique_ptr<Factorization> DensePencil::factorize(Complex shift) const {
  return factorize_dense(a_ - shift * b_);
}

}  // namespace rim
