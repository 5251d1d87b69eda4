#pragma once

#include <steklov/refinement/assessment.h>

// An eigenvalue λ may be off by max(absolute, relative · |λ|). One that is 0 has no size of its own, and
// takes the unit for |λ|. The steps aim at a single number, the `nominal` tolerance, so each eigenvalue's
// error is weighted by the ratio of that to its own allowance. Without a relative tolerance all weights
// are 1.
namespace steklov {

struct Accuracy {
  bool is_wanted() const { return absolute > 0 || relative > 0; }
  double nominal() const { return std::max(absolute, relative * unit); }
  /// The digits that the tolerance asks of an eigenvalue of the unit's size, as far as rounding allows.
  double digits() const { return std::clamp(-std::log10(nominal() / unit), 0.0, 14.0); }

  /// How far this eigenvalue may be off. `error` is its estimate.
  double allowance(const rim::Eigenvalue& eigenvalue, double error) const;
  double weight(const rim::Eigenvalue& eigenvalue, double error) const;
  /// The weight of a value that may be only a neighbour of the assessment's region, and may then be off by
  /// more.
  double weight(const Assessment& assessment, const rim::Eigenvalue& eigenvalue, double error) const;
  /// The weight of each eigenvalue of the solution.
  Eigen::VectorXd weights(const Assessment& assessment) const;
  /// Values that lie so close may be given as one: a quarter of the allowance may go to that.
  double merging_distance(const rim::Eigenvalue& eigenvalue) const;

  /// The weighted error with which a run that stops short has succeeded; 0 if there is none.
  double acceptable_error() const { return acceptable * unit; }

  /// Words for messages: "the tolerance 1e-09", and a weighted error in the user's terms.
  std::string name() const;
  std::string describe(double weighted_error) const;

  double absolute = 0;
  double relative = 0;
  double unit = 1;
  /// This is above 0 for a tolerance that nobody has set. The run may then stop short of it, and succeeds
  /// with any relative error up to this.
  double acceptable = 0;
};

/// Solves and assesses for a tolerance, with weighted errors in `largest_error`, `rough` and the indicators.
Assessment solve_and_assess(const Mesh& mesh, const Problem& problem, const SolveOptions& options,
                            Scrutiny scrutiny, const Accuracy& accuracy);

}  // namespace steklov
