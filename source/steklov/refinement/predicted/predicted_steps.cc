#include "steklov/refinement/predicted/predicted_steps.h"

#include "steklov/base/text.h"
#include "steklov/equation/preparation.h"
#include "steklov/refinement/estimates/cell_analysis.h"
#include "steklov/refinement/estimates/selection.h"
#include "steklov/refinement/estimates/shape_errors.h"
#include "steklov/refinement/estimates/wanted.h"
#include "steklov/refinement/predicted/thin_cells.h"
#include "steklov/spectrum/unit.h"
#include "steklov/spectrum/weyl.h"

namespace steklov {
namespace {

double greatest_locking(const Mesh& mesh, const Problem& problem) {
  double locking = 1;
  if (components_of(problem, mesh.dimension()) > 1) {
    for (const CellShape& shape : cell_shapes(mesh, problem.boundary, 2)) {
      locking = std::max(locking, rates_in(shape, problem).locking);
    }
  }
  return locking;
}

/// Four terms show how a series falls, and a degree makes up for two digits of locking. A mesh with very many
/// cells has to do with fewer.
unsigned least_useful_degree(const Mesh& mesh, unsigned components, double locking) {
  const double nodes = (mesh.dimension() == 2 ? 2e5 : 2e4) / components;  // about a second's work
  const double affordable = std::pow(nodes / static_cast<double>(mesh.n_cells()), 1.0 / mesh.dimension());
  return static_cast<unsigned>(std::clamp(affordable, 2.0, 4 + std::log10(locking) / 2));
}

PlannedMesh first_plan(Mesh& mesh, const Problem& problem, const rim::Settings& search, unsigned degree,
                       double most_nodes) {
  const double left = likely_left_end(mesh, problem, search);
  // Weyl's law for a count is too rough to cut cells by. At degree 8 they must still fit.
  if (search.count == 0) {
    shorten_thin_cells(mesh, problem, std::max(0.0, -left), most_nodes / std::pow(8, mesh.dimension()) / 4);
  }
  mesh.set_degree(degree);
  return {mesh, problem, left, search.unit, most_nodes, search.progress};
}

}  // namespace

PredictedSteps::PredictedSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                               const Refinement& refinement)
    : Stepper(mesh, problem, options, refinement),
      components_(components_of(problem, mesh.dimension())),
      locking_(greatest_locking(mesh, problem)),
      greatest_degree_(std::max(refinement.greatest_degree(mesh.dimension()), mesh.max_degree())),
      least_degree_(
          std::clamp(least_useful_degree(mesh, components_, locking_), mesh.max_degree(), greatest_degree_)),
      planned_(first_plan(mesh, problem, options.search, least_degree_, most_nodes())) {
  const bool is_plane = mesh.dimension() == 2;
  const double widest = planned_.extent() / (!has_opaque_coefficients(mesh, problem) ? 1 : is_plane ? 12 : 4);
  while (planned_.split(
      [&](std::size_t cell) { return planned_.cells()[cell].shape.diameter > 1.01 * widest; })) {
  }
  planned_.resolve_features();
  const rim::Settings& search = options.search;
  const double eigenvalues =
      search.count > 0 ? search.count : weyl_count(space_for(mesh, problem), problem, search.region);
  // A search for very many eigenvalues is dear on any mesh, and their waves tell well what it needs.
  constexpr double very_many = 100;
  if (is_plane && eigenvalues >= very_many) {
    plan_for_all_digits(eigenvalues);
  } else {
    plan_for_half_the_digits(eigenvalues);
  }
}

unsigned PredictedSteps::degree_for(double digits) const {
  return std::clamp(static_cast<unsigned>(std::lround(digits)), least_degree_, greatest_degree_);
}

void PredictedSteps::plan_for_half_the_digits(double eigenvalues) {
  const double digits = refinement_.accuracy.digits();
  // The first solve should be cheap, and yet show how each series falls, with room for higher degrees.
  const unsigned room = std::min(greatest_degree_ - least_degree_, mesh_.dimension() == 2 ? 3U : 2U);
  const double goal = options_.search.unit * std::pow(10, -digits / 2);
  planned_.add_vertex_layers(3 * goal,
                             least_degree_ + 1);  // in doubt they wait until their errors are measured
  // Below so many nodes a solve costs much the same at any degree, and one that is high enough spares the
  // next.
  constexpr double few_nodes = 1500;
  const double free_degree =
      std::pow(std::min(few_nodes / components_, most_nodes() / 2) / static_cast<double>(mesh_.n_cells()),
               1.0 / mesh_.dimension());
  const unsigned least =
      std::min(degree_for(std::min(digits + 2, std::floor(free_degree))), greatest_degree_ - room);
  PlanLimits limits = limits_for(eigenvalues);
  limits.least_degree = least;
  limits.greatest_degree -= room;
  limits.wave_accuracy = std::pow(10, -std::max(0.3 * digits, 2.0));
  planned_.carry_out_best_plan(goal, limits);
}

PlanLimits PredictedSteps::limits_for(double eigenvalues) const {
  PlanLimits limits;
  limits.least_degree = least_degree_;
  limits.greatest_degree = greatest_degree_;
  limits.most_nodes = most_nodes() / 2;
  limits.eigenvalues = eigenvalues;
  limits.components = components_;
  return limits;
}

void PredictedSteps::plan_for_all_digits(double eigenvalues) {
  const double digits = refinement_.accuracy.digits();
  // Cells as large as the shape's features gain a digit with each degree. A few seconds' work is risked on
  // that.
  constexpr double most_risked = 4e5;
  const double affordable =
      std::sqrt(std::min(most_risked / components_, most_nodes() / 2) / static_cast<double>(mesh_.n_cells()));
  const unsigned degree = degree_for(std::min(digits + 1, std::floor(affordable)));

  planned_.add_vertex_layers(0.03 * refinement_.accuracy.nominal(), degree);
  PlanLimits limits = limits_for(eigenvalues);
  limits.least_degree = degree;
  limits.wave_accuracy = std::min(std::pow(10, 1.5 - digits), settled_waves);
  planned_.carry_out_best_plan(options_.search.unit * std::pow(10, -digits / 2), limits);
  planned_.resolve_boundary_layer(limits);
}

SolveOptions PredictedSteps::next_options() const {
  SolveOptions wider = widened(options_, problem_, mesh_.dimension());

  rim::Settings& search = wider.search;
  // A near constraint makes the pencil ill-conditioned. The digits lost there come back in the Rayleigh
  // quotients.
  constexpr double harmless_locking = 100;
  search.precision = std::max(search.precision, std::min(search.precision * locking_ / harmless_locking,
                                                         refinement_.accuracy.nominal() / search.unit / 10));
  // Each value has an estimate, so one more pair shows whether the list ends where it seems to.
  search.spare = std::min(search.spare, 2U);
  search.count = options_.search.count + search.spare;
  if (!last_ || search.count == 0 || last_->copies.values.size() < options_.search.count) {
    return wider;
  }
  const std::vector<Complex>& values = last_->copies.values;
  const auto known = [&] { return std::min<std::size_t>(search.count, values.size()); };
  const double doubt = *std::max_element(last_->errors.begin(), last_->errors.end());
  if (has_settled_waves_) {
    // The last mesh has shown where the spectrum lies, and where it has a gap that no error can close.
    const rim::Region& searched = last_->searched;
    // A resonance leaves the bound far out, where only the pencil's own way of searching holds.
    if (searched.diameter() < 1e3 * (std::abs(values.front()) + std::abs(values.back()))) {
      search.enclosure = searched.grown(0.05 * searched.diameter() + 2 * doubt);
    }
    for (unsigned count = known() - 1; count >= options_.search.count; --count) {
      if (values[count - 1].real() - values[count].real() > 10 * doubt + 1e-6 * std::abs(values[count])) {
        search.count = count;
        search.spare = count - options_.search.count;
      }
    }
  }
  // The last search may have stopped at a gap, and shown no value beyond.
  const double left = values[known() - 1].real();
  if (known() == search.count) {
    search.expected_left_end = left - 0.02 * std::abs(left) - std::min(doubt, 0.1 * std::abs(left));
  }
  return wider;
}

Assessment PredictedSteps::solve_and_assess() {
  LocalEstimator estimator(planned_.analyze(mesh_.max_degree() + finer_by), problem_, options_.search.unit);
  Assessment result{solve_and_visit(
      mesh_, problem_, next_options(),
      [&](const Solution& solution, const EigenfunctionBatch& batch) { estimator.add(solution, batch); })};
  LocalErrors local = estimator.take_ritz_values(
      [&](const rim::Eigenvalue& found) { return refinement_.accuracy.merging_distance(found); },
      result.solution);
  local.rounding += shape_errors(mesh_, problem_, result.solution);
  result.region = wanted_region(options_.search, result.solution.spectrum);
  find_neighbours(options_.search, result);
  result.coarse_cells = find_coarse_cells(result.solution.space, problem_, result.region);
  check_resolution_of_features(planned_.cells(), problem_, result);
  check_against_last_cycle(result, local);
  update_forecasts(local, result);
  has_settled_waves_ = result.solution.spectrum.complete && planned_.has_settled_waves();
  // An estimate so far below the tolerance needs no second mesh to confirm it.
  constexpr double margin = 5;
  // Beyond this, one mesh could lock an eigenfunction out of the region while the others look converged.
  constexpr double mild_locking = 10;
  // Nor does one mesh show that nothing more will come between the neighbours of a range.
  sure_error_ = !result.watched && has_settled_waves_ && locking_ < mild_locking &&
                        !has_opaque_coefficients(mesh_, problem_)
                    ? margin * (result.largest_error - rounding_) + rounding_
                    : std::numeric_limits<double>::infinity();
  return result;
}

void PredictedSteps::check_against_last_cycle(Assessment& assessment, LocalErrors& local) {
  const auto sum_up = [&] {
    const Eigen::VectorXd errors = (local.smooth + local.rough).colwise().sum().transpose() + local.rounding;
    assessment.errors.assign(errors.begin(), errors.end());
  };
  sum_up();
  Copies copies(assessment.solution.spectrum, options_.search.unit);
  // A value that has moved ten times as far as its estimate allows counts as a new one.
  for (Index i = 0; i < copies.size(); ++i) {
    copies.clearances[i] =
        10 * assessment.errors[copies.entries[i]] + std::numeric_limits<float>::min() * copies.unit;
  }
  is_confirmed_ = last_.has_value();
  const std::vector<int> partners = last_ ? match_by_value(copies, last_->copies) : std::vector<int>();
  std::vector<double> factors(assessment.errors.size(), 1);
  std::set<int> followed;
  for (std::size_t i = 0; i < partners.size(); ++i) {
    const std::size_t entry = copies.entries[i];
    if (partners[i] == unmatched) {
      is_confirmed_ = is_confirmed_ && !may_be_wanted(assessment, entry);
      continue;
    }
    // The step shows the last cycle's error. Where its estimate was not twice as large, this one is scaled to
    // match.
    const double step = std::abs(copies.values[i] - last_->copies.values[partners[i]]);
    const double expected = last_->errors[last_->copies.entries[partners[i]]] + assessment.errors[entry];
    factors[entry] = std::max(factors[entry], expected > 0 ? 2 * step / expected : 1);
    followed.insert(partners[i]);
  }
  for (int i = 0; last_ && i < last_->copies.size(); ++i) {
    is_confirmed_ =
        is_confirmed_ && (followed.count(i) > 0 || !is_watched(assessment, last_->copies.values[i]));
  }
  last_ = {std::move(copies), assessment.errors, assessment.solution.spectrum.region};
  local.smooth *= Eigen::VectorXd::Map(factors.data(), local.smooth.cols()).asDiagonal();
  sum_up();
  select_reported(options_.search, refinement_.accuracy, assessment);
}

void PredictedSteps::update_forecasts(const LocalErrors& local, Assessment& assessment) {
  std::vector<std::size_t> entries;
  for (std::size_t i = 0; i < assessment.errors.size(); ++i) {
    if (may_be_wanted(assessment, i) ||
        std::binary_search(assessment.reported.begin(), assessment.reported.end(), i)) {
      entries.push_back(i);
    }
  }
  LocalErrors wanted{local.smooth(Eigen::all, entries), local.decay(Eigen::all, entries),
                     local.rough(Eigen::all, entries), local.rounding(entries)};
  const Eigen::VectorXd weights = refinement_.accuracy.weights(assessment)(entries);
  wanted.smooth *= weights.asDiagonal();
  wanted.rough *= weights.asDiagonal();
  wanted.rounding.array() *= weights.array();
  if (entries.empty()) {  // what the mesh misses of a formula may be why
    const RealMatrix zero = RealMatrix::Zero(local.smooth.rows(), 1);
    wanted = {zero, zero,
              typical_rough_errors(planned_.cells(), problem_, std::abs(assessment.region.center()),
                                   options_.search.unit * radius_of(mesh_)),
              Eigen::VectorXd::Zero(1)};
    assessment.largest_error = wanted.rough.sum();
  }
  const double sum = planned_.adopt(wanted, assessment);
  overlap_ = sum > 0 ? sum / wanted.smooth.colwise().sum().maxCoeff() : 1;
  rounding_ = wanted.rounding.maxCoeff();
  const Eigen::VectorXd by_cell = (wanted.smooth + wanted.rough).rowwise().maxCoeff();
  assessment.dual_weighted_indicators.assign(by_cell.begin(), by_cell.end());
  note_rough_cells(wanted.rough, problem_, planned_.cells(), assessment);
}

StopReason PredictedSteps::refine(const Assessment& assessment, const std::vector<double>& /*indicators*/) {
  const double tolerance = refinement_.accuracy.nominal();
  const double error = assessment.largest_error;
  const auto [at_singularities, place] = planned_.least_error();
  const double floor = rounding_ + at_singularities / overlap_;
  if (is_confirmed(tolerance) && assessment.is_resolved && floor > 0.9 * tolerance && error < 2 * floor) {
    return floor < 2 * rounding_ ? "rounding allows no less than " + refinement_.accuracy.describe(rounding_)
                                 : text("the singularity near ", describe(place, mesh_.dimension()),
                                        " needs smaller cells than rounding allows");
  }
  const std::size_t cells = mesh_.n_cells();
  const unsigned degree = mesh_.max_degree();
  // Forecasts are off by a factor of a few, and a miss costs a whole solve. A step that only confirms must
  // gain too.
  const double room = std::min(std::max(tolerance - floor, floor / 2), error);
  planned_.resolve_features();
  const double rough = planned_.split_rough_cells(room / 2);
  const double goal = rough > room ? rough : 0.3 * room;
  // A long step rests on a long extrapolation. Cells that split for their neighbours' sake need room too.
  const auto unknowns = static_cast<double>(assessment.solution.space.n_unknowns());
  const double most =
      std::min(mesh_.dimension() == 2 ? std::max(1.5e5, 10 * unknowns) : std::max(3e4, 4 * unknowns),
               0.7 * refinement_.max_unknowns) /
      components_;
  planned_.add_vertex_layers(overlap_ * goal / 4, degree_for(refinement_.accuracy.digits() - 1));
  PlanLimits limits = limits_for(static_cast<double>(last_->copies.size()));
  limits.most_nodes = most;
  planned_.carry_out_best_plan(at_singularities + overlap_ * goal, limits);
  if (mesh_.n_cells() == cells && mesh_.max_degree() <= degree) {
    mesh_.set_degree(std::min(degree + 1, greatest_degree_));
    planned_.split([&](std::size_t /*cell*/) { return degree == greatest_degree_; });
  }
  least_degree_ = mesh_.max_degree();
  return std::nullopt;
}

}  // namespace steklov
