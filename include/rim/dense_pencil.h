#pragma once

#include <rim/pencil.h>

namespace rim {

/// Dense matrices, factorized by LAPACK's LU.
class DensePencil : public Pencil {
 public:
  /// Throws InputError unless both are square, of one size and finite. Detects the traits.
  DensePencil(Matrix a, Matrix b);

  Index size() const override { return a_.rows(); }
  Matrix multiply_a(const Matrix& columns) const override;
  Matrix multiply_b(const Matrix& columns) const override;
  std::unique_ptr<Factorization> factorize(Complex shift) const override;
  Traits traits() const override { return traits_; }

 private:
  Matrix a_;
  Matrix b_;
  Traits traits_;
};

/// LU with partial pivoting, for use in a pencil of your own. Null if the matrix is singular.
std::unique_ptr<Factorization> factorize_dense(Matrix matrix);

}  // namespace rim
