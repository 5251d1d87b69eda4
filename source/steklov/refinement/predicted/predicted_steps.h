#pragma once

#include "steklov/refinement/estimates/matching.h"
#include "steklov/refinement/predicted/planned_mesh.h"
#include "steklov/refinement/stepper.h"

// hp refinement in a few long steps. The first mesh comes from the wavenumber, the region and the corners.
// Each solve measures every cell's error and how quickly it falls, and the next mesh is the cheapest that
// should meet the tolerance. Each step also shows whether the last estimates held, and scales the new ones if
// not.
namespace steklov {

class PredictedSteps : public Stepper {
 public:
  /// Turns a coarse mesh, whose degree is the least to be used, into the first to solve on.
  PredictedSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                 const Refinement& refinement);

  Assessment solve_and_assess() override;
  bool is_confirmed(double tolerance) const override { return is_confirmed_ || sure_error_ <= tolerance; }
  StopReason refine(const Assessment& assessment, const std::vector<double>& indicators) override;

 private:
  struct Cycle {
    Copies copies;
    std::vector<double> errors;
    rim::Region searched;
  };

  double most_nodes() const { return static_cast<double>(refinement_.max_unknowns) / components_; }
  /// The degree for so many digits, if each degree gains one.
  unsigned degree_for(double digits) const;
  void plan_for_half_the_digits(double eigenvalues);
  void plan_for_all_digits(double eigenvalues);
  PlanLimits limits_for(double eigenvalues) const;
  SolveOptions next_options() const;
  void check_against_last_cycle(Assessment& assessment, LocalErrors& local);
  void update_forecasts(const LocalErrors& local, Assessment& assessment);

  unsigned components_;
  /// The largest `Waves::locking` in any cell.
  double locking_;
  unsigned greatest_degree_;
  /// Only the first step may lower the degree.
  unsigned least_degree_;
  PlannedMesh planned_;
  std::optional<Cycle> last_;
  /// The last two solves agree within their estimates.
  bool is_confirmed_ = false;
  /// The last solve's error is below this, even without a second one to confirm that.
  double sure_error_ = 0;
  /// The last mesh carried its waves so well that its eigenvalues show where the spectrum lies.
  bool has_settled_waves_ = false;
  /// The largest error from rounding among the reported eigenvalues.
  double rounding_ = 0;
  /// The cells' errors are the largest over the eigenvalues. Their sum is so many times the largest
  /// eigenvalue's.
  double overlap_ = 1;
};

}  // namespace steklov
