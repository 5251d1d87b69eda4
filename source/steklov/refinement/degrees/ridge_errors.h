#pragma once

#include "steklov/mesh/simplex/grading.h"
#include "steklov/refinement/estimates/survey.h"

// A cell's error is put down to the singular vertices that it touches. Each layer around a vertex with the
// exponent α leaves the share ratio^(2α) of it.
namespace steklov {

/// A ridge is *strong* below this exponent. A larger one, as at a right angle, leaves high degrees quick
/// enough.
constexpr double strong_exponent = 1.9;

/// Over the cells that touch a strong ridge.
double sum_at_ridges(const std::vector<CellSurvey>& cells, const std::vector<double>& indicators);

struct GradingForecast {
  Grading grading;
  /// The share of the whole error that it leaves.
  double error_left = 1;
  /// Of the number of cells.
  double growth = 1;
};

/// Adds layers where they gain most, until the vertices keep this share of the whole error.
GradingForecast forecast_grading(const std::vector<CellSurvey>& cells, const std::vector<double>& indicators,
                                 double share);

}  // namespace steklov
