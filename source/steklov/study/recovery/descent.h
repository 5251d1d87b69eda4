#pragma once

#include "steklov/study/recovery/misfit.h"

// One local least-squares fit, by GSL's Levenberg-Marquardt method. That knows no bounds, so an unknown
// between two is low + (high − low)(1 + sin u)/2 for a free u. One without bounds is s·sinh u, which is
// logarithmic but for a neighbourhood of 0. That straightens valleys such as n r² = constant.
namespace steklov {

struct Unknown {
  std::string name;
  double guess = 0;
  std::optional<std::pair<double, double>> bounds;
  /// The width of the bounds, or else the size of a large change.
  double scale = 1;
};

struct Trial {
  double cost() const { return misfit.residuals.squaredNorm(); }

  Eigen::VectorXd constants;
  Misfit misfit;
  bool is_sound = true;
  /// No step from here promises a gain that the model could show.
  bool is_stationary = false;
};

/// Empty where the constants give no valid problem.
using Objective = std::function<std::optional<Trial>(const Eigen::VectorXd& constants)>;

/// The best trial on the way, or nothing if the start is not valid. `resolution` is the norm of the residuals
/// below which the model's own error takes over. The descent gives up at a trial that `is_known`, and where
/// it crawls while its cost is above `cost_to_beat`.
std::optional<Trial> descend(const Objective& objective, const std::vector<Unknown>& unknowns,
                             const Eigen::VectorXd& start, double resolution, double cost_to_beat,
                             const std::function<bool(const Trial&)>& is_known);

/// matrix = left · diag(values) · rightᵀ, with descending values. It may have fewer rows than columns.
struct SingularValues {
  explicit SingularValues(const RealMatrix& matrix);

  RealMatrix left;
  Eigen::VectorXd values;
  RealMatrix right;
};

/// A direction in the unknowns whose effect is below this share of the strongest one's is within the error of
/// the derivatives.
constexpr double negligible_effect = 1e-6;

}  // namespace steklov
