#pragma once

#include <steklov/section.h>

#include <map>

#include "steklov/study/recovery/descent.h"

// Constants from eigenvalues. Several descents on cheap solves start from the guess and from the best of many
// points within the bounds. Those that end well are repeated on accurate solves. The Jacobian at the best
// gives the standard errors, and shows what the data leave open.
namespace steklov {

/// The Recovery section.
struct Recovery {
  void declare(const Section& section);

  std::vector<std::string> unknowns;
  std::filesystem::path eigenvalues_file;
  std::map<std::string, std::pair<double, double>> bounds;
  /// The number of starting points. 0 leaves it to the number of unknowns.
  unsigned starts = 0;
};

struct RecoveryProblem {
  std::vector<ObservedEigenvalue> observed;
  /// The correlation of the observed values' errors. It is empty if those are independent.
  Matrix correlation;
  std::vector<Unknown> unknowns;
  /// The model's eigenvalues for each list, as far down as the observed ones go, to a tolerance. Throws
  /// InputError for constants that give no valid problem.
  std::function<std::vector<ModelSpectrum>(const Eigen::VectorXd& constants, double tolerance,
                                           bool with_derivatives)>
      model;
  /// The usual distance between eigenvalues.
  double spacing = 1;
  /// The tolerance of the last solves. If it is empty, one is chosen to suit the data.
  std::optional<double> tolerance;
  unsigned starts = 0;
  Progress progress;
  /// If the eigenvalues come from scattering data: the share of those that a simulation explains. It chooses
  /// among the answers.
  std::function<std::optional<double>(const Eigen::VectorXd& constants)> explained{};
};

struct Recovered {
  struct Answer {
    Eigen::VectorXd values;
    /// The root mean square of the residuals, in uncertainties if there are any.
    double misfit = 0;
    std::optional<double> explained{};
  };

  bool converged = false;
  Answer best;
  /// Empty for an unknown that the data do not determine.
  std::vector<std::optional<double>> standard_errors;
  /// Other answers that fit the eigenvalues about as well.
  std::vector<Answer> alternatives;
  /// The model's partner of each observed value.
  Vector fitted;
  double tolerance = 0;
  unsigned solves = 0;
  std::vector<std::string> warnings;
};

/// Words for a set of values, as in "a = 4, r = 0.3".
std::string describe(const std::vector<Unknown>& unknowns, const Eigen::VectorXd& constants);

/// Throws the model's InputError if the guess is not valid.
Recovered recover(const RecoveryProblem& problem);
/// Puts an answer that the data have chosen in place of the best, which becomes an alternative.
void overrule(const RecoveryProblem& problem, const Eigen::VectorXd& constants, Recovered& recovered);

}  // namespace steklov
