#pragma once

#include <steklov/matrix_types.h>

#include <optional>

// The small dense part of a step of LOBPCG. Its basis is real also for a complex problem, where it has the
// real and the imaginary parts of the vectors. Both forms then keep their numerical ranges, so that no Ritz
// value is spurious.
namespace steklov {

/// The matrices of a `CondensedPencil` on some real vectors. `imaginary` is 0 for a real problem.
struct ProjectedForms {
  /// The forms on these combinations of the vectors.
  ProjectedForms on(const RealMatrix& combinations) const;

  RealMatrix definite;
  RealMatrix imaginary;
  RealMatrix mass;
};

struct RitzStep {
  /// The values of 1/(σ − λ), by falling Re λ.
  Vector inverse_distances;
  /// An H-orthonormal basis of the Ritz vectors and the earlier ones, as combinations of the given vectors.
  RealMatrix basis;
  /// The Ritz vectors as combinations of that basis, with xᴴMx = 1.
  Matrix vectors_in_basis;
  /// By how much the basis may magnify the rounding errors of the given forms.
  double magnification;
};

/// Finds so many Ritz pairs. The first `n_orthonormal` vectors are H-orthonormal, and `earlier` has the last
/// step's Ritz vectors in terms of those. Empty if H or Re A + σM is not positive definite on the vectors, or
/// if too few of them are independent.
std::optional<RitzStep> rayleigh_ritz(const ProjectedForms& forms, Index n_orthonormal, const Matrix& earlier,
                                      std::optional<Complex> imaginary_factor, Index count);

/// The real parts of the columns, or for a complex problem their real and imaginary parts in turn.
RealMatrix real_columns(const Matrix& columns, bool is_real);

}  // namespace steklov
