#pragma once

#include <rim/pencil.h>
#include <steklov/condensation/schur_extractor.h>

namespace steklov {

/// The condensed pencil (S, B) for the eigensolver.
class BoundaryPencil : public rim::Pencil {
 public:
  /// `modulus` is the rough size of the equation's moduli. The search for an enclosure starts from it.
  explicit BoundaryPencil(SchurExtractor extractor, double modulus = 1);

  Index size() const override;
  Matrix multiply_a(const Matrix& columns) const override;
  Matrix multiply_b(const Matrix& columns) const override;
  std::unique_ptr<rim::Factorization> factorize(Complex shift) const override;
  rim::Traits traits() const override;
  std::optional<rim::Region> enclosure() const override;

 private:
  SchurExtractor extractor_;
  double modulus_;
  bool is_real_;
  /// The largest entry in each row of S.
  std::vector<double> row_sizes_;
};

}  // namespace steklov
