#pragma once

#include "rim/pencils/krylov_basis.h"

namespace rim {

/// What a Krylov basis says about one box.
struct Reading {
  /// δ = ‖P(Pg/‖Pg‖)‖ for the box's spectral projector P and the random vector g.
  double indicator = 0;
  /// The shifted solves have converged at every node.
  bool resolved = false;
  /// They are also above rounding noise. If so, and no Ritz value lies in the box's circle, then the box
  /// holds no further eigenvalue, with probability about 1 − 1e-12.
  bool trusted = false;
};

/// Evaluates boxes at the cost of small triangular solves: Krylov spaces are invariant under shifts, so the
/// one basis solves (ζ − T)x = g at every node z, with ζ = 1/(z − σ).
class Indicator {
 public:
  Indicator(const ReducedModel& model, double norm_b);

  /// Reads the boxes in parallel.
  std::vector<Reading> read(const std::vector<Region>& boxes) const;

 private:
  Reading read(const Region& box) const;

  const ReducedModel& model_;
  double norm_b_;
  /// The random start block, in Schur coordinates.
  Matrix start_;
  /// The model's triangle and overflow, transposed so that their rows are contiguous.
  Matrix triangle_rows_;
  Matrix overflow_rows_;
};

}  // namespace rim
