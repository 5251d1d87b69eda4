#pragma once

#include "steklov/study/detection/t_matrix_fit.h"

// An antenna whose gain is off by g leaves the residual r = g u in its samples, where u is the fitted field.
// Noise gives |Σ ū r|² the mean Σ |u r|² over those samples, and a wrong gain gives it more.
namespace steklov {

/// The root mean square of a g that the samples with the same label share. 0 if the noise explains it.
double shared_gain_error(const std::vector<Complex>& labels, const Vector& fitted, const Vector& residual);

/// The relative sizes of what a fit's residual shows. Each is 0 if the noise explains it.
struct ResidualPatterns {
  ResidualPatterns(const ScatteringData& data, const TMatrixFit& fit);

  /// The root mean square of g, among the sources or the receivers.
  double gain_error = 0;
  /// The part that is the same in every view: an echo's orders, where the scatterer has none to take them in.
  double echo = 0;
};

}  // namespace steklov
