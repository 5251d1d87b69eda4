#include "steklov/refinement/degrees/degree_steps.h"

#include "steklov/base/text.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/communicators.h"
#include "steklov/refinement/degrees/step_energies.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/refinement/estimates/selection.h"
#include "steklov/refinement/estimates/wanted.h"

namespace steklov {
namespace {

/// β, from the ratio of the step to this degree and the one before.
double rate_of(double ratio, unsigned degree) {
  return -std::log(ratio) / std::log((degree - 0.5) / (degree - 1.5)) - 1;
}

/// In a cluster of eigenvalues the functions change by far more energy than the values do.
void limit_to_errors(Assessment& assessment, const Accuracy& accuracy) {
  const Eigen::VectorXd weights = accuracy.weights(assessment);
  double largest = 0;
  for (Index i = 0; i < weights.size(); ++i) {
    largest = std::max(largest, may_be_wanted(assessment, i) ? weights[i] * assessment.errors[i] : 0);
  }
  std::vector<double>& energies = assessment.dual_weighted_indicators;
  Eigen::Map<Eigen::VectorXd> all(energies.data(), static_cast<Index>(energies.size()));
  all *= all.sum() > 2 * largest ? 2 * largest / all.sum() : 1;
}

}  // namespace

bool DegreeSteps::has_unseen_singularities() const {
  return traits_of(problem_, mesh_.dimension()).has_unseen_singularities;
}

std::vector<std::size_t> DegreeSteps::coarse_cells(const Space& space, const rim::Region& region) const {
  return find_coarse_cells(space, problem_, region);
}

bool DegreeSteps::exceeds_covered_decay(const Assessment& assessment) const {
  const std::vector<rim::Eigenvalue>& found = assessment.solution.spectrum.eigenvalues;
  return std::isfinite(covered_decay()) && (-assessment.region.re_min > covered_decay() || found.empty() ||
                                            -found[0].value.real() > covered_decay());
}

void DegreeSteps::start_on_mesh() {
  const std::optional<double> known = known_exponent();
  cells_ = analyzer_(mesh_, known ? SingularitySearch::none : SingularitySearch::cautious);
  exponent_ = known ? *known : least_exponent(cells_, communicator_of(mesh_));
  if (exponent_ <= logarithmic_exponent && has_unseen_singularities()) {
    exponent_ = std::min(exponent_, 1.0);  // around a vertex the surface Laplacian has α > 1 at best
  }
  const unsigned degree = mesh_.max_degree();
  before_.reset();
  for (unsigned lower = std::max(degree, 3U) - 2; lower < degree; ++lower) {
    mesh_.set_degree(lower);
    try {
      const Assessment result =
          solve_and_keep(has_indicators() && (lower + 1 == degree || mesh_.dimension() == 3));
      before_ = has_indicators() ? std::optional(result.solution) : std::nullopt;
    } catch (const ParameterError&) {
      // All vertices of a small Steklov part may be clamped. Any other fault comes again with the next
      // degree.
      if (lower > 1 || lower + 1 == degree) {
        throw;
      }
    }
  }
  mesh_.set_degree(degree);
}

Assessment DegreeSteps::solve_and_keep(bool with_eigenfunctions) {
  Assessment result{searches_.solve(mesh_, with_eigenfunctions, before_ ? &*before_ : nullptr)};
  const rim::Result& spectrum = result.solution.spectrum;
  result.region = wanted_region(options_.search, spectrum);
  find_neighbours(options_.search, result);
  result.coarse_cells = coarse_cells(result.solution.space, result.region);
  check_resolution_of_features(cells_, problem_, result);
  result.is_resolved = result.is_resolved && !exceeds_covered_decay(result);
  if (result.watched) {  // beyond what the layers cover, their bound takes the place of a neighbour
    result.watched->re_min = std::max(result.watched->re_min, -covered_decay());
  }
  rim::Result listed = spectrum;
  if (options_.search.count > 0) {  // no value comes or goes at the right end, however near that is
    listed.region.re_max += listed.region.width();
  }
  solves_.push_front({Copies(listed, options_.search.unit), result.is_resolved && spectrum.complete});
  if (solves_.size() > 3) {
    solves_.pop_back();
  }
  if (solves_.size() > 1 && solves_[0].is_sound && solves_[1].is_sound && solves_[0].copies.size() > 0) {
    searches_.narrow(solves_[0].copies.values, last_steps()[0].maxCoeff());
  }
  return result;
}

std::vector<int> DegreeSteps::partners_of(const Copies& first, Copies second) const {
  // A cluster moves as a whole, by far more than its gaps.
  if (searches_.has_cluster() && first.size() > 0 && second.size() > 0) {
    const Complex step = first.values[0] - second.values[0];
    std::for_each(second.values.begin(), second.values.end(), [&](Complex& value) { value += step; });
  }
  return match_by_value(first, second);
}

std::array<Eigen::VectorXd, 2> DegreeSteps::last_steps() const {
  const Copies& newest = solves_[0].copies;
  // A value with no partner has come at least from the end of the search.
  std::array<Eigen::VectorXd, 2> steps{newest.clearances, Eigen::VectorXd::Zero(newest.size())};
  const std::vector<int> partners = partners_of(newest, solves_[1].copies);
  const std::vector<int> earlier =
      solves_.size() > 2 ? partners_of(solves_[1].copies, solves_[2].copies) : std::vector<int>();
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
  // However near that end is, it has moved no less than the value before it.
  for (Index i = 1; i < newest.size(); ++i) {
    if (partners[i] == unmatched) {
      steps[0][i] = std::max(steps[0][i], steps[0][i - 1]);
    }
  }
  return steps;
}

double DegreeSteps::steps_to_come(double rate) const {
  constexpr double slowest_rate = 0.5;
  rate = std::max(slowest_rate, rate);
  const double degree = mesh_.max_degree();
  const double bound = (degree - 0.5) / rate;
  if (has_unseen_singularities()) {  // at metal corners the true tail is nearly twice the continued one
    return std::max(1.0, 3 * bound);
  }
  if (mesh_.dimension() == 2 || degree == 2) {
    return std::max(1.0, 2 * bound);
  }
  // In a solid a needless degree triples the time, so the sum itself takes the place of its bound.
  return std::max(0.5, 1.5 * bound * std::pow(1 - 0.5 / degree, rate));
}

void DegreeSteps::estimate_errors(Assessment& assessment, double at_singularities) {
  const std::vector<rim::Eigenvalue>& eigenvalues = assessment.solution.spectrum.eigenvalues;
  const Copies& copies = solves_[0].copies;
  const std::array<Eigen::VectorXd, 2> steps = last_steps();
  std::vector<Index> wanted;
  rounding_ = 0;
  for (Index i = 0; i < copies.size(); ++i) {
    const bool may_enter = assessment.region.distance(copies.values[i]) <= steps[0][i] &&
                           -copies.values[i].real() <= covered_decay();
    if (may_enter || is_watched(assessment, copies.values[i])) {
      wanted.push_back(i);
      const rim::Eigenvalue& found = eigenvalues[copies.entries[i]];
      rounding_ = std::max(
          rounding_, refinement_.accuracy.weight(assessment, found, found.error_bound) * found.error_bound);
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
    const double own_rate = step <= rounding  ? observed_rate_
                            : steps[1][i] > 0 ? rate_of(step / steps[1][i], degree)
                                              : 2;
    const auto tail = [&](double exponent) { return steps_to_come(std::min(own_rate, 4 * exponent)); };
    const double singular =
        std::min(step, at_singularities /
                           refinement_.accuracy.weight(assessment, eigenvalues[copies.entries[i]], step));
    double& error = assessment.errors[copies.entries[i]];
    error = std::max(error, tail(exponent_) * singular +
                                tail(std::max(exponent_, strong_exponent)) * (step - singular) + rounding);
    // Beyond `covered_decay` lie the values of edges and faces that have no layers. However wrong, they stay
    // there.
    if (const double beyond = -copies.values[i].real() - covered_decay(); beyond > 0) {
      error = std::min(error, beyond);
    }
  }
}

Assessment DegreeSteps::solve_and_assess() {
  if (solves_.empty()) {
    start_on_mesh();
  }
  Assessment result = solve_and_keep(options_.eigenfunctions || has_indicators() ||
                                     has_rough_cells(cells_, communicator_of(mesh_)));
  const Accuracy& accuracy = refinement_.accuracy;
  estimate_errors(result, std::numeric_limits<double>::infinity());
  result.dual_weighted_indicators.resize(mesh_.n_cells());
  if (has_indicators()) {
    result.dual_weighted_indicators = last_step_energies(result, *before_, problem_, accuracy);
    before_ = result.solution;
    limit_to_errors(result, accuracy);
    constexpr double doubt = 2;  // the energies are not quite the steps
    estimate_errors(result, doubt * singular_sum(result.dual_weighted_indicators));
  }

  const Copies& before = solves_[1].copies;
  const std::vector<int> followers = partners_of(before, solves_[0].copies);
  is_confirmed_ = solves_[1].is_sound;
  for (Index j = 0; j < before.size(); ++j) {
    is_confirmed_ = is_confirmed_ && (followers[j] != unmatched || !is_watched(result, before.values[j]));
  }
  for (Index i = 0; i < solves_[0].copies.size() && result.watched; ++i) {
    const bool is_new = std::find(followers.begin(), followers.end(), i) == followers.end();
    is_confirmed_ = is_confirmed_ && !(is_new && is_watched(result, solves_[0].copies.values[i]));
  }

  join_close_eigenvalues([&](const rim::Eigenvalue& found) { return accuracy.merging_distance(found); },
                         result.solution, result.errors);
  add_unseen_errors(cells_, mesh_, problem_, accuracy, result);
  select_reported(options_.search, accuracy, result);
  // All processes get one verdict, whatever the rounding.
  result.largest_error = communicator_of(mesh_).max(result.largest_error);
  return result;
}

StopReason DegreeSteps::limit_of_rounding(const Assessment& assessment) const {
  // Finer meshes only add to it. It is huge for an eigenvalue that a resonance sends off to infinity.
  const double tolerance = refinement_.accuracy.nominal();
  if (rounding_ > tolerance &&
      ((is_confirmed_ && assessment.largest_error < 10 * rounding_) || rounding_ > 1e4 * tolerance)) {
    return "rounding allows no less than " + refinement_.accuracy.describe(rounding_);
  }
  return std::nullopt;
}

}  // namespace steklov
