#pragma once

#include "steklov/study/detection/t_matrix_fit.h"

// What data say of their own errors. No medium breaks reciprocity or gains energy, so whatever does is an
// error. A small one is taken for echoes and miscalibration, and counts in the uncertainties. A gross one
// contradicts the set-up.
namespace steklov {

class AssessedData {
 public:
  /// The data must outlive it. Their calibration has left the sources' gains with so much noise.
  AssessedData(const ScatteringData& data, double radius, double noise_of_gains, Progress progress);

  /// The least relative size of the systematic errors. 0 if the data show none, or show nothing at all.
  double proven_error() const { return proven_error_; }
  /// Data that lose little energy have no large error that passes for absorption, unless by a rare chance it
  /// cancels the true one. This is the largest relative error that they leave likely.
  double greatest_unseen_error() const;
  /// Repeats the fit, for systematic errors of at least this size. Returns the size that it allows for.
  double allow_for(double proven_error);

  void add_unseen_errors(UnseenErrors errors) { fit_.add_unseen_errors(errors); }

  const TMatrixFit& fit() const { return fit_; }
  /// Where the data cannot come from the set-up that the parameters describe, with the likely cause.
  std::vector<std::string> contradictions() const;

 private:
  const ScatteringData& data_;
  double radius_;
  Progress progress_;
  TMatrixFit fit_;
  double proven_error_ = 0;
  double error_if_lossless_ = 0;
  bool has_lost_data_ = false;
  std::optional<std::string> of_energy_;
  /// The scatterer's radius, if it lies outside the disk and the data show no other error.
  std::optional<double> reach_of_sound_data_;
};

double root_mean_square(const ScatteringData& data);

}  // namespace steklov
