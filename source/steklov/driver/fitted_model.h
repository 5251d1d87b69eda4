#pragma once

#include <steklov/refinement/tolerance.h>

#include "steklov/driver/eigenvalue_run.h"
#include "steklov/driver/setup.h"

namespace steklov {

/// The parameter file's eigenproblem as a function of the unknowns.
class FittedModel {
 public:
  /// Throws ParameterError for unknowns or bounds that do not fit the constants.
  explicit FittedModel(const Setup& setup);

  /// The problem refers to this model.
  RecoveryProblem problem_for(std::vector<ObservedEigenvalue> observed, Matrix correlation);

  struct Solved {
    std::unique_ptr<Setup> setup;
    PlannedOutcome outcome;
  };
  /// Solves for one of the lists, with enough eigenvalues for it. The tolerance counts unless the run is an
  /// experiment.
  Solved solve_at(std::size_t list, const Eigen::VectorXd& constants, double tolerance,
                  bool with_derivatives);
  /// Simulates the T-matrix for these constants, as a `DataCheck::Simulator` must.
  TMatrix simulate_at(const Eigen::VectorXd& constants, const ScatteringData& data, double tolerance) const;

 private:
  /// What the model must find at one wavenumber.
  struct Need {
    std::optional<double> wavenumber;
    /// The number of observed values, and their least real part.
    unsigned least_count;
    double leftmost;
    /// What the last trial needed.
    unsigned count;
  };

  /// The file's assignments, with these constants, and without the sections that are named in lower case.
  std::vector<Assignment> assignments_at(const Eigen::VectorXd& constants, std::optional<double> wavenumber,
                                         const std::set<std::string>& without) const;
  /// The fit reports its own progress. This only lets an interrupt through.
  Progress silent_progress() const;
  ModelSpectrum spectrum_at(std::size_t list, const Eigen::VectorXd& constants, double tolerance,
                            bool with_derivatives);

  const Setup& setup_;
  std::vector<Unknown> unknowns_;

  double spacing_ = 1;
  std::vector<Need> needs_;
};

}  // namespace steklov
