#pragma once

#include "steklov/study/detection/t_matrix_fit.h"

// What data say of their own errors. No medium breaks reciprocity or gains energy, so whatever does is an error.
// A small one is taken for echoes and miscalibration, and counts in the uncertainties. A gross one contradicts
// the set-up.
namespace steklov {

struct AssessedData {
  AssessedData(const ScatteringData& data, double radius, const Progress& progress);

  /// It allows for the systematic error.
  TMatrixFit fit;
  /// Relative to the data. 0 if they show none.
  double systematic_error = 0;
  /// Where the data cannot come from the set-up that the parameters describe, with the likely cause.
  std::vector<std::string> contradictions;
};

double root_mean_square(const ScatteringData& data);

}  // namespace steklov
