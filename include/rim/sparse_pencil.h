#pragma once

#include <rim/pencil.h>

#include <Eigen/SparseCore>

namespace rim {

using SparseMatrix = Eigen::SparseMatrix<Complex, Eigen::ColMajor, long>;

/// Sparse matrices, factorized by UMFPACK's LU.
class SparsePencil : public Pencil {
 public:
  /// Throws InputError unless both are square, of one size and finite. Detects the traits.
  SparsePencil(const SparseMatrix& a, const SparseMatrix& b);

  Index size() const override { return a_.rows(); }
  Matrix multiply_a(const Matrix& columns) const override;
  Matrix multiply_b(const Matrix& columns) const override;
  std::unique_ptr<Factorization> factorize(Complex shift) const override;
  Traits traits() const override { return traits_; }

 private:
  SparseMatrix a_;
  SparseMatrix b_;
  Traits traits_;
  std::shared_ptr<void> ordering_;
};

}  // namespace rim
