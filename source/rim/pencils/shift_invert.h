#pragma once

#include "rim/pencils/problem.h"

namespace rim {

/// T = (A − σB)⁻¹B, whose eigenvalues are θ = 1/(λ − σ).
class ShiftInvert {
 public:
  /// The norm is infinite if the shift is an eigenvalue.
  ShiftInvert(Problem& problem, Complex shift);
  /// Picks σ as near the area's centre as rounding allows. Empty if no shift tried was usable.
  static std::optional<ShiftInvert> near(Problem& problem, const Region& area);

  Complex shift() const { return shift_; }
  /// An estimate of ‖T‖ from below.
  double norm() const { return norm_; }

  Matrix apply(const Matrix& columns) const;
  /// (A − σB)⁻¹g for fresh standard normal g. A left eigenvector y of T sees in it a normal variable of
  /// deviation at least |θ|‖y‖/‖B‖, however singular B is.
  Matrix random_start(Index count) const;

 private:
  Problem* problem_;
  Complex shift_;
  std::shared_ptr<const Factorization> factorization_;
  double norm_ = 0;
};

}  // namespace rim
