#include "steklov/refinement/uniform/uniform_steps.h"

#include "steklov/base/text.h"
#include "steklov/mesh/team.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/refinement/estimates/wanted.h"

namespace steklov {
namespace {

/// β, from the ratio of the step to this degree and the one before.
double rate_of(double ratio, unsigned degree) {
  return -std::log(ratio) / std::log((degree - 0.5) / (degree - 1.5)) - 1;
}

}  // namespace

UniformSteps::UniformSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                           const Refinement& refinement)
    : Stepper(mesh, problem, options, refinement),
      greatest_degree_(std::max({std::min(refinement.max_degree, 8U), mesh.max_degree(), 2U})) {
  // Degree 1 has flat faces, so the rates show from degree 4 on. A mesh with many cells has to start lower.
  constexpr double quick_unknowns = 6e4;
  const double affordable = std::cbrt(quick_unknowns / 3 / static_cast<double>(mesh.n_cells()));
  mesh.set_degree(std::clamp(static_cast<unsigned>(std::clamp(affordable, 2.0, 4.0)), mesh.max_degree(),
                             greatest_degree_));
}

void UniformSteps::start_on_mesh() {
  cells_ = survey_cells(mesh_, problem_);
  exponent_ = least_exponent(cells_, team_of(mesh_));
  // The survey knows neither the solid's vertices, around which the surface Laplacian has α > 1 at best, nor
  // what a jump of n does at a ridge: α ≥ ½ between two materials.
  if (std::isfinite(exponent_)) {
    exponent_ = std::min(exponent_, mesh_.materials().size() > 1 ? 0.5 : 1);
  }
  const unsigned degree = mesh_.max_degree();
  for (unsigned lower = std::max(degree, 3U) - 2; lower < degree; ++lower) {
    mesh_.set_degree(lower);
    solve_and_keep(false);
  }
  mesh_.set_degree(degree);
}

Assessment UniformSteps::solve_and_keep(bool with_eigenfunctions) {
  SolveOptions wider = widened(options_, problem_, mesh_.dimension());
  wider.eigenfunctions = with_eigenfunctions;
  Assessment result{solve(mesh_, problem_, wider)};
  const rim::Result& spectrum = result.solution.spectrum;
  result.region = wanted_region(options_.search, spectrum);
  result.coarse_cells = find_coarse_cells(result.solution.space, problem_, result.region);
  result.is_resolved = result.coarse_cells.empty();
  solves_.push_front({Copies(spectrum, options_.search.unit), result.is_resolved && spectrum.complete});
  if (solves_.size() > 3) {
    solves_.pop_back();
  }
  return result;
}

std::array<Eigen::VectorXd, 2> UniformSteps::last_steps() const {
  const Copies& newest = solves_[0].copies;
  // A value with no partner has come at least from the end of the search.
  std::array<Eigen::VectorXd, 2> steps{newest.clearances, Eigen::VectorXd::Zero(newest.size())};
  const std::vector<int> partners = match_by_value(newest, solves_[1].copies);
  const std::vector<int> earlier =
      solves_.size() > 2 ? match_by_value(solves_[1].copies, solves_[2].copies) : std::vector<int>();
  for (Index i = 0; i < newest.size(); ++i) {
    if (const int j = partners[i]; j != unmatched) {
      const Copies& before = solves_[1].copies;
      steps[0][i] = std::abs(newest.values[i] - before.values[j]);
      if (!earlier.empty()) {
        steps[1][i] = earlier[j] == unmatched
                          ? before.clearances[j]
                          : std::abs(before.values[j] - solves_[2].copies.values[earlier[j]]);
      }
    }
  }
  return steps;
}

void UniformSteps::estimate_errors(Assessment& assessment) {
  const std::vector<rim::Eigenvalue>& eigenvalues = assessment.solution.spectrum.eigenvalues;
  const Copies& copies = solves_[0].copies;
  const std::array<Eigen::VectorXd, 2> steps = last_steps();
  std::vector<Index> wanted;
  rounding_ = 0;
  for (Index i = 0; i < copies.size(); ++i) {
    if (assessment.region.distance(copies.values[i]) <= steps[0][i]) {
      wanted.push_back(i);
      const rim::Eigenvalue& found = eigenvalues[copies.entries[i]];
      rounding_ =
          std::max(rounding_, refinement_.accuracy.weight(found, found.error_bound) * found.error_bound);
    }
  }
  const unsigned degree = mesh_.max_degree();
  const double before = wanted.empty() ? 0 : steps[1](wanted).maxCoeff();
  // The quickest decay that is trusted, and the slowest that is taken to hide an error.
  const double decay = before > 0 ? std::clamp(steps[0](wanted).maxCoeff() / before, 0.01, 0.5) : 0.5;
  observed_rate_ = rate_of(decay, degree);

  assessment.errors.assign(eigenvalues.size(), 0);
  for (Index i = 0; i < copies.size(); ++i) {
    const double rounding = eigenvalues[copies.entries[i]].error_bound;
    // A step may be small by chance, or because a symmetric function lacks that degree.
    const double step = std::max(steps[0][i], decay * steps[1][i]);
    constexpr double slowest_rate = 0.5;
    const double own_rate = step <= rounding  ? observed_rate_
                            : steps[1][i] > 0 ? rate_of(step / steps[1][i], degree)
                                              : 2;
    constexpr double safety = 3;  // at metal corners the true tail is nearly twice the continued one
    const double tail = safety * (degree - 0.5) / std::max(slowest_rate, std::min(own_rate, 4 * exponent_));
    double& error = assessment.errors[copies.entries[i]];
    error = std::max(error, std::max(tail, 1.0) * step + rounding);
  }
}

Assessment UniformSteps::solve_and_assess() {
  if (solves_.empty()) {
    start_on_mesh();
  }
  Assessment result = solve_and_keep(options_.eigenfunctions || has_rough_cells(cells_, team_of(mesh_)));
  estimate_errors(result);

  const Copies& before = solves_[1].copies;
  const std::vector<int> followers = match_by_value(before, solves_[0].copies);
  is_confirmed_ = solves_[1].is_sound;
  for (Index j = 0; j < before.size(); ++j) {
    is_confirmed_ = is_confirmed_ && (followers[j] != unmatched || !result.region.contains(before.values[j]));
  }

  const Accuracy& accuracy = refinement_.accuracy;
  join_close_eigenvalues([&](const rim::Eigenvalue& found) { return accuracy.merging_distance(found); },
                         result.solution, result.errors);
  result.dual_weighted_indicators.assign(mesh_.n_cells(), 0);
  add_unseen_errors(cells_, mesh_, problem_, accuracy, result);
  select_reported(options_.search, accuracy, result);
  return result;
}

Obstacle UniformSteps::refine(const Assessment& assessment, const std::vector<double>& /*indicators*/) {
  const double error = assessment.largest_error;
  const double tolerance = refinement_.accuracy.nominal();
  const unsigned degree = mesh_.max_degree();
  // Finer meshes only add to it. It is huge for an eigenvalue that a resonance sends off to infinity.
  if (rounding_ > tolerance && ((is_confirmed_ && error < 10 * rounding_) || rounding_ > 1e4 * tolerance)) {
    return "rounding allows no less than " + refinement_.accuracy.describe(rounding_);
  }
  // The unknowns grow like p³. At a ridge splitting gains less than that, so the forecast is hopeful.
  const auto unknowns = static_cast<double>(assessment.solution.space.n_unknowns());
  const double needed = unknowns * std::pow(error / tolerance, 3 / std::max(observed_rate_, 1.0));
  constexpr double worth_trying = 3e4;  // a few seconds
  if (is_confirmed_ && degree > 3 && std::isfinite(exponent_) && unknowns > worth_trying &&
      needed > refinement_.max_unknowns) {
    return assessment.rough.error > tolerance
               ? assessment.rough.description
               : text("the singularities at the edges would take more than the limit of ",
                      refinement_.max_unknowns, " unknowns");
  }
  if (degree < greatest_degree_) {
    mesh_.set_degree(degree + 1);
    return std::nullopt;
  }
  // At a ridge the error goes with h/p², so this is the least degree that gains.
  mesh_.set_degree(static_cast<unsigned>(std::ceil(degree / M_SQRT2)));
  mesh_.refine_globally();
  solves_.clear();
  return std::nullopt;
}

}  // namespace steklov
