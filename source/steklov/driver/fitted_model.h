#pragma once

#include <steklov/refinement/tolerance.h>

#include "steklov/driver/setup.h"

namespace steklov {

/// The parameter file's eigenproblem as a function of the unknowns.
class FittedModel {
 public:
  /// Throws ParameterError for unknowns or bounds that do not fit the constants.
  explicit FittedModel(const Setup& setup);

  /// The problem refers to this model.
  RecoveryProblem problem_for(std::vector<ObservedEigenvalue> observed);

  struct Solved {
    std::unique_ptr<Setup> setup;
    Outcome outcome;
  };
  /// With enough eigenvalues for the observed ones. The tolerance counts unless the file fixes the mesh.
  Solved solve_at(const Eigen::VectorXd& constants, double tolerance, bool with_derivatives);

 private:
  ModelSpectrum spectrum_at(const Eigen::VectorXd& constants, double tolerance, bool with_derivatives);

  const Setup& setup_;
  std::vector<Unknown> unknowns_;
  bool has_fixed_mesh_;
  double spacing_ = 1;
  /// Of the observed values.
  unsigned least_count_ = 0;
  double leftmost_ = 0;
  /// What the last trial needed.
  unsigned count_ = 0;
};

}  // namespace steklov
