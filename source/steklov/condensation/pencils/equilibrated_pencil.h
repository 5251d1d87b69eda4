#pragma once

#include <rim/pencil.h>
#include <steklov/matrix_types.h>

// (DAD, DBD), for the diagonal D that brings all rows to one size. The eigensolver bounds rounding by
// ε‖A‖‖x‖², which on thin cells pairs the largest entry of A with the largest of x. Here that is ε
// Σ|aᵢᵢ||xᵢ|².
namespace steklov {

class EquilibratedPencil : public rim::Pencil {
 public:
  /// The given pencil must outlive this one. `sizes` are those of its diagonal entries.
  EquilibratedPencil(const rim::Pencil& pencil, const Eigen::VectorXd& sizes);

  Index size() const override { return pencil_.size(); }
  Matrix multiply_a(const Matrix& columns) const override {
    return scaled(pencil_.multiply_a(scaled(columns)));
  }
  Matrix multiply_b(const Matrix& columns) const override {
    return scaled(pencil_.multiply_b(scaled(columns)));
  }
  std::unique_ptr<rim::Factorization> factorize(Complex shift) const override;
  rim::Traits traits() const override { return pencil_.traits(); }
  std::optional<rim::Wedge> wedge() const override { return pencil_.wedge(); }

  /// D·columns, which takes its eigenvectors to those of the given pencil.
  Matrix scaled(const Matrix& columns) const { return factors_.asDiagonal() * columns; }

 private:
  const rim::Pencil& pencil_;
  /// The diagonal of D. Its entries are powers of 2, so they cause no rounding.
  Eigen::VectorXd factors_;
};

}  // namespace steklov
