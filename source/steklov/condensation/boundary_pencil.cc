#include <rim/dense_pencil.h>
#include <steklov/condensation/boundary_pencil.h>
#include <tbb/parallel_for.h>

#include "steklov/condensation/symmetric_kernels.h"

namespace steklov {
namespace {

class SymmetricFactorization : public rim::Factorization {
 public:
  explicit SymmetricFactorization(Matrix lower) : lower_(std::move(lower)) {}

  void solve(Matrix& columns) const override {
    const rim::SerialBlas serial;
    solve_triangle(lower_, rim::Form::plain, columns);
    solve_triangle(lower_, rim::Form::transposed, columns);
  }

  std::optional<Complex> log_determinant() const override { return 2.0 * lower_.diagonal().array().log().sum(); }

 private:
  Matrix lower_;
};

}  // namespace

BoundaryPencil::BoundaryPencil(SchurExtractor extractor)
    : extractor_(std::move(extractor)), is_real_((extractor_.schur_complement().imag().array() == 0).all()) {}

Index BoundaryPencil::size() const {
  return extractor_.schur_complement().rows();
}

Matrix BoundaryPencil::multiply_a(const Matrix& columns) const {
  return rim::product(extractor_.schur_complement(), columns);
}

Matrix BoundaryPencil::multiply_b(const Matrix& columns) const {
  return extractor_.boundary_matrix() * columns;
}

std::unique_ptr<rim::Factorization> BoundaryPencil::factorize(Complex shift) const {
  const Matrix& s = extractor_.schur_complement();
  const RealSparseMatrix& b = extractor_.boundary_matrix();
  Matrix shifted(size(), size());
  std::vector<double> scales(size());
  const auto fill = [&] {
    tbb::parallel_for(Index{0}, size(), [&](Index j) {
      shifted.col(j) = s.col(j);
      for (RealSparseMatrix::InnerIterator entry(b, j); entry; ++entry) {
        shifted(entry.row(), j) -= shift * entry.value();
      }
      scales[j] = shifted.col(j).unaryExpr(&magnitude).maxCoeff();
    });
  };
  fill();
  {
    const rim::SerialBlas serial;
    if (factorize_columns(shifted, scales.data()) == size()) {
      return std::make_unique<SymmetricFactorization>(std::move(shifted));
    }
  }
  fill();  // a pivot was unstable: LU takes twice the work, but pivots
  return rim::factorize_dense(std::move(shifted));
}

rim::Traits BoundaryPencil::traits() const {
  return {true, is_real_, true, 4};
}

}  // namespace steklov
