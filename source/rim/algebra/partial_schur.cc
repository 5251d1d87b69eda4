#include "rim/algebra/partial_schur.h"

#include "rim/support/linear_algebra.h"

namespace rim {

void PartialSchur::append(Complex shift, const Matrix& vectors, const Matrix& coupling, const Matrix& block) {
  const Index old_count = count();
  const Index added = vectors.cols();
  if (added == 0) {
    return;
  }
  // Λ − σ is the inverse of [(Λ₁ − σ)⁻¹, coupling; 0, block].
  Matrix inverse = Matrix::Identity(added, added);
  solve_upper_triangle(block, inverse);
  const Matrix coupled = product(coupling, inverse);
  Matrix grown = Matrix::Zero(old_count + added, old_count + added);
  grown.topLeftCorner(old_count, old_count) = triangle_;
  grown.topRightCorner(old_count, added) = shift * coupled - product(triangle_, coupled);
  grown.bottomRightCorner(added, added) = inverse;
  grown.diagonal().tail(added).array() += shift;
  triangle_ = std::move(grown);
  basis_.conservativeResize(Eigen::NoChange, old_count + added);
  basis_.rightCols(added) = vectors;
}

const Matrix& PartialSchur::image(const Pencil& pencil) const {
  if (const Index missing = count() - image_.cols(); missing > 0) {
    const Matrix columns = pencil.multiply_a(basis_.rightCols(missing));
    image_.conservativeResize(Eigen::NoChange, count());
    image_.rightCols(missing) = columns;
  }
  return image_;
}

}  // namespace rim
