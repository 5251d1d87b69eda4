#pragma once

#include <steklov/matrix_types.h>

namespace steklov {

/// At a resonance some interior unknowns stay in S = [S_b C; Cᵀ Z], with a nearly singular Z. They are
/// whichever came last, and the pencil may be needlessly ill-conditioned, or singular. Congruences that leave
/// the boundary's unknowns alone mend that.
class ResonantModes {
 public:
  /// Changes S, and drops as many of the last unknowns as it loses rows.
  ResonantModes(Matrix& schur_complement, std::vector<unsigned>& unknowns, Index n_boundary);

  /// All interior unknowns that had stayed. Their values are `recovery` times a vector of the new S.
  const std::vector<unsigned>& interior() const { return interior_; }
  const Matrix& recovery() const { return recovery_; }

 private:
  /// A combination that C does not couple to the boundary moves no eigenvalue, but makes the pencil singular
  /// for every λ. A ball's transverse magnetic modes are such in the modified Maxwell problem. Their pivots
  /// are tiny and yet stable. False if some remain.
  bool eliminate_silent_modes(Matrix& s);
  /// Gives C orthogonal columns of the usual size, and takes the range of C out of S_b, where the pivots
  /// before have left large terms.
  void balance(Matrix& s);

  Index n_boundary_;
  std::vector<unsigned> interior_;
  Matrix recovery_;
};

}  // namespace steklov
