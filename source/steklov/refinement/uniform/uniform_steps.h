#pragma once

#include <deque>

#include "steklov/refinement/estimates/matching.h"
#include "steklov/refinement/estimates/survey.h"
#include "steklov/refinement/stepper.h"

// To a tolerance without hanging nodes: raise the degree of all cells by one, and at the greatest degree
// split them all. The error of λ_p is the sum of the steps d_q = |λ_q − λ_(q−1)| still to come. They are
// continued like q^(−β−1), whose sum is d_p (p − ½)/β. β is what the last two steps show, but at a ridge no
// more than 4α, since the singular part may still be hidden.
namespace steklov {

class UniformSteps : public Stepper {
 public:
  /// The mesh's degree is the least to be used.
  UniformSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options, const Refinement& refinement);

  Assessment solve_and_assess() override;
  bool is_confirmed() const override { return is_confirmed_; }
  Obstacle refine(const Assessment& assessment, const std::vector<double>& indicators) override;

 private:
  /// What is kept of a solve.
  struct Solved {
    Copies copies;
    bool is_sound;
  };

  /// Surveys a new mesh, and solves with the two degrees below its own.
  void start_on_mesh();
  /// The result has no errors yet.
  Assessment solve_and_keep(bool with_eigenfunctions);
  /// The steps that led to each value of the newest solve, the last one first.
  std::array<Eigen::VectorXd, 2> last_steps() const;
  void estimate_errors(Assessment& assessment);

  unsigned greatest_degree_;
  std::vector<CellSurvey> cells_;
  /// α
  double exponent_ = 0;
  /// The last three on this mesh, the newest first.
  std::deque<Solved> solves_;
  bool is_confirmed_ = false;
  /// β of the largest steps, and the largest error bound of the eigensolver's.
  double observed_rate_ = 0;
  double rounding_ = 0;
};

}  // namespace steklov
