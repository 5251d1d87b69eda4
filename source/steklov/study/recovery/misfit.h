#pragma once

#include <steklov/matrix_types.h>

#include "steklov/input/data_files.h"

// How far a model's eigenvalues are from observed ones. The list may be partial and unordered, so each
// observed value μ gets its own model value λ anew at every trial, by the assignment of least cost. The
// residual is
//     (λ − μ) (μ − p) / (λ − p),
// with a point p below the real axis, where no passive medium has an eigenvalue. Near a fit that is λ − μ,
// and it stays smooth and bounded while λ passes through a pole.
namespace steklov {

/// A model's eigenvalues at one trial, one for each multiplicity.
struct ModelSpectrum {
  Vector values;
  /// The values' derivatives, with a column for each unknown. They are empty unless asked for.
  Matrix derivatives;
  /// False if the search was incomplete or missed its tolerance.
  bool is_sound = true;
};

struct Misfit {
  /// The real and the imaginary part of each weighted residual.
  Eigen::VectorXd residuals;
  RealMatrix jacobian;
  /// The model's partner of each observed value.
  Vector fitted;
};

/// The real parts, and below them the imaginary ones.
RealMatrix real_form(const Matrix& matrix);

/// The observed values of one wavenumber, which follow each other.
struct EigenvalueList {
  Index first;
  Index count;
};
std::vector<EigenvalueList> lists_of(const std::vector<ObservedEigenvalue>& observed);

/// The model has a spectrum for each list, with at least as many values. `spacing` is the usual distance
/// between eigenvalues. `decorrelation` is the lower Cholesky factor of the weighted errors' covariance, or
/// empty for I.
Misfit compare(const std::vector<ObservedEigenvalue>& observed, const Eigen::VectorXd& weights,
               const Matrix& decorrelation, const std::vector<ModelSpectrum>& model, double spacing);

}  // namespace steklov
