#pragma once

#include "steklov/refinement/forecast.h"
#include "steklov/refinement/matching.h"
#include "steklov/refinement/strategy.h"

// hp refinement in a few long steps. The first mesh comes from the wavenumber, the region and the corners.
// Each solve measures every cell's error and how quickly it falls, and the next mesh is the cheapest that
// should meet the tolerance. Each step also shows whether the last estimates held, and scales the new ones if
// not.
namespace steklov {

class PredictedSteps {
 public:
  /// Turns a coarse mesh, whose degree is the least to be used, into the first to solve on.
  PredictedSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                 const Refinement& refinement);

  Assessment solve_and_assess();
  /// The cycle before had the same eigenvalues, or the estimates are far below the tolerance.
  bool is_confirmed() const { return is_confirmed_; }
  /// Changes the mesh, or returns why the tolerance is out of reach.
  std::optional<std::string> refine(const Assessment& assessment);

 private:
  struct Cycle {
    Copies copies;
    std::vector<double> errors;
    rim::Region searched;
  };

  /// What is expected of a cell.
  struct Outlook {
    Forecast forecast;
    double rough_error = 0;

    /// If an ancestor was curved, the size of its coordinates. New vertices are rounded on that scale.
    double curve_scale = 0;
  };

  /// Brings the cells' shapes and ridges up to date.
  void survey(unsigned map_degree);
  void examine_formulas(const std::vector<std::size_t>& suspects);
  /// All but the errors. `left` is the real part at which the region ends.
  void start_forecasts(double left);
  /// Gives the cells behind the Steklov boundary their share of its waves.
  void add_boundary_layer();
  double likely_singular_error(std::size_t cell) const;
  SolveOptions next_options() const;
  void check_against_last_cycle(Assessment& assessment, LocalErrors& local);
  void update_forecasts(const LocalErrors& local, Assessment& assessment);

  /// False if there is nothing to split.
  bool split(const std::function<bool(std::size_t)>& is_chosen);
  /// Returns the error that is left.
  double split_rough_cells(double goal);
  void carry_out_best_plan(double goal, const PlanLimits& limits);

  Mesh& mesh_;
  const Problem& problem_;
  const SolveOptions& options_;
  const Refinement& refinement_;
  /// Only the first step may lower the degree, down to this. Then it is 0.
  unsigned least_degree_ = 0;
  unsigned greatest_degree_;
  double extent_ = 0;
  /// Between two solves a cell's map is that of an ancestor.
  std::vector<CellSurvey> surveys_;
  std::vector<Outlook> outlooks_;
  std::optional<Cycle> last_;
  bool is_confirmed_ = false;
  /// Of the last mesh.
  bool has_settled_waves_ = false;
  /// The largest among the reported eigenvalues.
  double rounding_ = 0;
  /// The cells' errors are the largest over the eigenvalues. Their sum is so many times the largest
  /// eigenvalue's.
  double overlap_ = 1;
};

}  // namespace steklov
