#pragma once

#include <rim/pencil.h>

namespace rim {

/// The eigenvalues found so far, as A Q = B Q Λ with orthonormal Q and upper triangular Λ. All shifts deflate
/// the one Q, so no eigenvalue can be found twice, wherever the cuts between boxes fall.
class PartialSchur {
 public:
  explicit PartialSchur(Index size) : basis_(size, 0), image_(size, 0) {}

  Index count() const { return basis_.cols(); }
  const Matrix& basis() const { return basis_; }
  /// A Q. Each column is made once, and not before it is asked for: by then the Krylov bases are gone.
  const Matrix& image(const Pencil& pencil) const;
  const Matrix& triangle() const { return triangle_; }
  Complex value(Index i) const { return triangle_(i, i); }

  /// Adds vectors V with (A − σB)⁻¹B V = Q·coupling + V·block, for an upper triangular block.
  void append(Complex shift, const Matrix& vectors, const Matrix& coupling, const Matrix& block);

 private:
  Matrix basis_;
  mutable Matrix image_;
  Matrix triangle_;
};

}  // namespace rim
