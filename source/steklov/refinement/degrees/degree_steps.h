#pragma once

#include <deque>

#include "steklov/refinement/degrees/searches.h"
#include "steklov/refinement/estimates/cell_analysis.h"
#include "steklov/refinement/estimates/matching.h"
#include "steklov/refinement/stepper.h"

// Estimates from the lower degrees on the same mesh. The error of λ_p is the sum of the steps d_q = |λ_q −
// λ_(q−1)| still to come. They are continued like q^(−β−1), whose sum is d_p (p − ½)/β. β is what the last
// two steps show, but at a singular edge or corner no more than 4α, since the singular part may still be
// hidden.
namespace steklov {

/// The base of steppers that raise the degree by one, or change the mesh and say so.
class DegreeSteps : public Stepper {
 public:
  using Stepper::Stepper;

  Assessment solve_and_assess() override;
  bool is_confirmed(double /*tolerance*/) const override { return is_confirmed_; }

 protected:
  /// So many unknowns take a second or two.
  static constexpr double quick_unknowns = 6e4;
  /// Below so many, to try a step is better than to trust a forecast.
  static constexpr double worth_trying = quick_unknowns / 2;

  /// Whether the stepper needs indicators. If not, they are all 0, and the eigenfunctions are not needed.
  virtual bool has_indicators() const { return false; }
  /// The least α of the singular edges and corners, if the mesh need not be searched for them.
  virtual std::optional<double> known_exponent() const { return std::nullopt; }
  /// The indicators' sum over the cells at strong singularities.
  virtual double singular_sum(const std::vector<double>& /*indicators*/) const { return 0; }
  virtual std::vector<std::size_t> coarse_cells(const Space& space, const rim::Region& region) const;

  /// The −Re λ up to which the mesh is made to hold all eigenfunctions.
  virtual double covered_decay() const { return std::numeric_limits<double>::infinity(); }
  /// Whether the wanted region goes further than `covered_decay`, or no eigenvalue lies before it.
  bool exceeds_covered_decay(const Assessment& assessment) const;

  /// Whether the last two degrees have the same list.
  bool has_stable_list() const { return is_confirmed_; }
  void note_new_mesh() { solves_.clear(); }
  /// Tells the searches of the point at which the eigenvalues cluster.
  void set_origin(Complex origin) { searches_.set_origin(origin); }
  StopReason limit_of_rounding(const Assessment& assessment) const;
  /// The least singular exponent α, and the rate β of the largest steps.
  double exponent() const { return exponent_; }
  double observed_rate() const { return observed_rate_; }
  /// The facts of the present cells.
  const std::vector<CellFacts>& cell_facts() const { return cells_; }
  CellAnalyzer& analyzer() { return analyzer_; }

 private:
  /// What is kept of a solve.
  struct Solved {
    Copies copies;
    bool is_sound;
  };

  bool has_unseen_singularities() const;
  /// Analyzes a new mesh, and solves with the two degrees below its own.
  void start_on_mesh();
  /// The result has no errors yet.
  Assessment solve_and_keep(bool with_eigenfunctions);
  std::vector<int> partners_of(const Copies& first, Copies second) const;
  /// The steps that led to each value of the newest solve, the last one first.
  std::array<Eigen::VectorXd, 2> last_steps() const;
  /// The sum of the steps to come over the last one, if they fall with this β, times a safety factor.
  double steps_to_come(double rate) const;
  /// No more than `at_singularities` of a weighted step comes from the cells at strong singularities.
  void estimate_errors(Assessment& assessment, double at_singularities);

  CellAnalyzer analyzer_{problem_};
  std::vector<CellFacts> cells_;
  double exponent_ = 0;
  /// The last three solves on this mesh, the newest first.
  std::deque<Solved> solves_;
  /// The last solve, if there are indicators.
  std::optional<Solution> before_;
  Searches searches_{problem_, options_, refinement_.accuracy};
  bool is_confirmed_ = false;
  double observed_rate_ = 0;
  /// The largest error bound of the eigensolver's.
  double rounding_ = 0;
};

}  // namespace steklov
