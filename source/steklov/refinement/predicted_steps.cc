#include "steklov/refinement/predicted_steps.h"

#include <numeric>
#include <utility>

#include "steklov/medium/formula_medium.h"
#include "steklov/refinement/wanted.h"
#include "steklov/spectrum/weyl.h"
#include "steklov/stopwatch.h"
#include "steklov/text.h"

namespace steklov {
namespace {

double extent_of(const std::vector<CellSurvey>& cells) {
  Eigen::RowVectorXd low = cells[0].shape.map.nodes.row(0);
  Eigen::RowVectorXd high = low;
  for (const CellSurvey& cell : cells) {
    low = low.cwiseMin(cell.shape.map.nodes.colwise().minCoeff());
    high = high.cwiseMax(cell.shape.map.nodes.colwise().maxCoeff());
  }
  return (high - low).norm();
}

/// Four terms show how a series falls. A mesh with very many cells has to do with fewer.
unsigned least_useful_degree(const Mesh& mesh) {
  const double unknowns = mesh.dimension() == 2 ? 2e5 : 2e4;
  const double affordable = std::pow(unknowns / static_cast<double>(mesh.n_cells()), 1.0 / mesh.dimension());
  return static_cast<unsigned>(std::clamp(affordable, 2.0, 4.0));
}

/// A plugin's coefficients can only be sampled.
bool may_hide_features(const Mesh& mesh, const Problem& problem) {
  const std::set<unsigned> materials = mesh.materials();
  return dynamic_cast<const FormulaMedium*>(problem.medium.get()) == nullptr &&
         (problem.medium->has_coefficient() ||
          std::any_of(materials.begin(), materials.end(), [&](unsigned material) {
            return !problem.medium->constant_index(material, problem.wavenumber);
          }));
}

}  // namespace

PredictedSteps::PredictedSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                               const Refinement& refinement)
    : mesh_(mesh),
      problem_(problem),
      options_(options),
      refinement_(refinement),
      greatest_degree_(
          std::max(mesh.dimension() == 2 ? refinement.max_degree : std::min(refinement.max_degree, 8U),
                   mesh.max_degree())),
      surveys_(mesh.n_cells()),
      outlooks_(mesh.n_cells()) {
  const bool is_plane = mesh.dimension() == 2;
  const unsigned count = options.search.count;
  const Space space(mesh, problem.boundary);
  const double left = count > 0 ? weyl_left_end(space, problem, count) : options.search.region.re_min;
  const unsigned least = std::clamp(least_useful_degree(mesh), mesh.max_degree(), greatest_degree_);
  mesh.set_degree(least_degree_ = least);
  survey(least + finer_by);
  extent_ = extent_of(surveys_);
  start_forecasts(left);
  for (std::size_t cell = 0; cell < surveys_.size() && is_plane; ++cell) {
    Forecast& forecast = outlooks_[cell].forecast;
    // A guess: one digit a degree, for a function that is singular as far away as the domain is wide.
    forecast.decay = 0.1;
    forecast.analytic =
        std::pow(surveys_[cell].shape.diameter / extent_, 2) * std::pow(forecast.decay, least);
    forecast.singular = likely_singular_error(cell);
  }
  std::vector<std::size_t> all(surveys_.size());
  std::iota(all.begin(), all.end(), 0);
  examine_formulas(all);
  const double widest = may_hide_features(mesh, problem) ? extent_ / (is_plane ? 12 : 4) : extent_;
  while (split([&](std::size_t cell) { return surveys_[cell].shape.diameter > widest; })) {
  }
  // The first solve should be cheap, and yet show how each series falls: half of the digits, with room for
  // higher degrees. But a search for very many eigenvalues is dear on any mesh, and their waves tell well
  // what it needs.
  const double digits = std::clamp(-std::log10(refinement.tolerance), 0.0, 14.0);
  const double eigenvalues = count > 0 ? count : weyl_count(space, problem, options.search.region);
  constexpr double very_many = 100;
  const bool goes_all_the_way = is_plane && eigenvalues >= very_many;
  const unsigned room = goes_all_the_way ? 0 : std::min(greatest_degree_ - least, is_plane ? 3U : 2U);
  const double wave_digits = goes_all_the_way ? digits - 1.5 : std::max(0.3 * digits, 2.0);
  carry_out_best_plan(std::pow(10, -digits / 2),
                      {least, greatest_degree_ - room, refinement.max_unknowns / 2.0,
                       std::pow(10, -wave_digits), eigenvalues});
  for (bool has_split = goes_all_the_way;
       has_split && mesh.n_cells() * mesh.max_degree() * mesh.max_degree() < refinement.max_unknowns / 4;) {
    survey(2);
    start_forecasts(left);
    add_boundary_layer();
    has_split = split(
        [&](std::size_t cell) { return outlooks_[cell].forecast.splits(1, std::pow(10, -wave_digits)); });
  }
}

void PredictedSteps::add_boundary_layer() {
  const double degree = mesh_.max_degree();
  std::vector<std::size_t> outer;
  for (std::size_t cell = 0; cell < surveys_.size(); ++cell) {
    outer.resize(outer.size() + (outlooks_[cell].forecast.is_on_boundary ? 1 : 0), cell);
  }
  constexpr double most_pairs = 1e6;
  if (static_cast<double>(outer.size() * surveys_.size()) > most_pairs) {
    return;
  }
  for (const std::size_t source : outer) {
    const CellShape& shape = surveys_[source].shape;
    const double rate = 2 * outlooks_[source].forecast.phase / shape.diameter;
    const Point middle = shape.map(shape.middle_of_steklov_face());
    const Eigen::RowVectorXd place = Eigen::RowVectorXd::Map(middle.data(), mesh_.dimension());
    for (std::size_t cell = 0; cell < surveys_.size(); ++cell) {
      // At the depth d a wave has faded by e^(−κd). Of those up to the region's end, κ = p/d is the hardest
      // to resolve.
      const CellShape& inner = surveys_[cell].shape;
      const double depth = (inner.map.nodes.rowwise() - place).rowwise().norm().minCoeff();
      const double hardest = std::min(rate, degree / depth);
      Forecast& forecast = outlooks_[cell].forecast;
      const double phase = hardest * std::exp(-hardest * depth / degree) * inner.diameter / 2;
      forecast.phase = forecast.is_on_boundary ? forecast.phase : std::max(forecast.phase, phase);
    }
  }
}

void PredictedSteps::survey(unsigned map_degree) {
  std::vector<CellShape> shapes = cell_shapes(mesh_, problem_.boundary, map_degree);
  // Later ridges are inherited, unless a formula has come to switch along the sides of the cells.
  const bool looks_for_ridges =
      extent_ == 0 || problem_.medium->has_coefficient() || problem_.boundary.weight;
  const auto ridges =
      looks_for_ridges ? find_ridges(shapes, problem_) : std::vector<std::vector<Ridge>>(shapes.size());
  for (std::size_t cell = 0; cell < shapes.size(); ++cell) {
    std::vector<Ridge>& known = surveys_[cell].ridges;
    for (const Ridge& ridge : ridges[cell]) {
      if (std::none_of(known.begin(), known.end(), [&](const Ridge& other) {
            return other.mask == ridge.mask && other.bits == ridge.bits;
          })) {
        known.push_back(ridge);
      }
    }
    surveys_[cell].shape = std::move(shapes[cell]);
  }
}

void PredictedSteps::examine_formulas(const std::vector<std::size_t>& suspects) {
  const std::vector<Roughness> found = find_roughness(
      mesh_, problem_, suspects, [&](std::size_t cell) -> const CellShape& { return surveys_[cell].shape; });
  for (std::size_t i = 0; i < suspects.size(); ++i) {
    Roughness& roughness = surveys_[suspects[i]].roughness;
    outlooks_[suspects[i]].rough_error *=
        roughness.largest() > 0 ? found[i].largest() / roughness.largest() : 0;
    roughness = found[i];
  }
}

void PredictedSteps::start_forecasts(double left) {
  for (std::size_t cell = 0; cell < surveys_.size(); ++cell) {
    const auto& [shape, ridges, roughness] = surveys_[cell];
    Outlook& outlook = outlooks_[cell];
    const double coordinates = shape.map.nodes.cwiseAbs().maxCoeff();
    outlook.curve_scale = std::max(outlook.curve_scale, shape.map.degree > 1 ? coordinates : 0);
    // Cells can shrink much further towards a corner at the origin.
    const bool is_at_origin = shape.map.degree == 1 && mesh_.dimension() == 2 && ridges.size() == 1 &&
                              shape.map.nodes.row(ridges[0].bits).isZero(0);
    const Rates rates = rates_in(shape, problem_);
    Forecast& forecast = outlook.forecast = {mesh_.dimension(), mesh_.max_degree()};
    forecast.exponent = least_exponent(ridges);
    forecast.inner_phase = rates.wavenumber * shape.diameter / 2;
    forecast.phase = rates.combined(std::max(0.0, -left)) * shape.diameter / 2;
    forecast.is_on_boundary = shape.has_steklov_face();
    forecast.halvings =
        possible_halvings(shape.diameter, std::max(outlook.curve_scale, is_at_origin ? 0 : coordinates));
  }
}

double PredictedSteps::likely_singular_error(std::size_t cell) const {
  const Forecast& forecast = outlooks_[cell].forecast;
  if (!std::isfinite(forecast.exponent) || forecast.dimension == 3) {
    return 0;
  }
  // The term r^α has a factor that vanishes where the boundary becomes straight. r counts in wavelengths, if
  // those are shorter than the domain.
  const double factor = std::clamp(std::abs(forecast.exponent - 1), 0.01, 0.3);
  const double size = std::max(surveys_[cell].shape.diameter / extent_, forecast.phase / 2);
  return factor * factor * std::pow(size / forecast.degree / forecast.degree, 2 * forecast.exponent);
}

SolveOptions PredictedSteps::next_options() const {
  SolveOptions wider = widened(options_);
  wider.eigenfunctions = true;
  rim::Settings& search = wider.search;
  if (!last_ || search.count == 0 || last_->copies.values.size() < search.count) {
    return wider;
  }
  const std::vector<Complex>& values = last_->copies.values;
  const double doubt = *std::max_element(last_->errors.begin(), last_->errors.end());
  if (has_settled_waves_) {
    // The last mesh has shown where the spectrum lies, and where it has a gap that no error can close.
    const rim::Region& searched = last_->searched;
    search.enclosure = searched.grown(0.05 * searched.diameter() + 2 * doubt);
    for (unsigned count = search.count - 1; count >= options_.search.count; --count) {
      search.count =
          values[count - 1].real() - values[count].real() > 10 * doubt + 1e-6 * std::abs(values[count])
              ? count
              : search.count;
    }
  }
  const double left = values[search.count - 1].real();
  search.expected_left_end = left - 0.02 * std::abs(left) - std::min(doubt, 0.1 * std::abs(left));
  return wider;
}

Assessment PredictedSteps::solve_and_assess() {
  const Stopwatch total;
  Assessment result{solve(mesh_, problem_, next_options())};
  const Stopwatch watch;
  survey(mesh_.max_degree() + finer_by);
  // A quarter of the tolerance may go to giving one value for several.
  LocalErrors local = sharpen_and_estimate(surveys_, problem_, refinement_.tolerance / 4, result.solution);
  const std::vector<double> of_shape = shape_errors(mesh_, problem_, result.solution);
  local.rounding += Eigen::VectorXd::Map(of_shape.data(), local.rounding.size());
  result.region = wanted_region(options_.search, result.solution.spectrum);
  result.coarse_cells = find_coarse_cells(result.solution.space, problem_, result.region);
  result.is_resolved = result.coarse_cells.empty();
  check_against_last_cycle(result, local);
  update_forecasts(local, result);
  has_settled_waves_ =
      result.solution.spectrum.complete &&
      std::none_of(outlooks_.begin(), outlooks_.end(), [](const Outlook& outlook) {
        return outlook.forecast.splits(std::numeric_limits<double>::infinity(), settled_waves);
      });
  // A margin stands in for the check, which has never had to scale an estimate by as much.
  constexpr double margin = 5;
  is_confirmed_ =
      is_confirmed_ || (margin * (result.largest_error - rounding_) + rounding_ <= refinement_.tolerance &&
                        has_settled_waves_ && !may_hide_features(mesh_, problem_));
  result.solution.seconds.estimate = watch.seconds();
  result.solution.seconds.total = total.seconds();
  return result;
}

void PredictedSteps::check_against_last_cycle(Assessment& assessment, LocalErrors& local) {
  const auto sum_up = [&] {
    const Eigen::VectorXd errors = (local.smooth + local.rough).colwise().sum().transpose() + local.rounding;
    assessment.errors.assign(errors.begin(), errors.end());
  };
  sum_up();
  Copies copies(assessment.solution.spectrum);
  is_confirmed_ = last_.has_value();
  const std::vector<int> partners = last_ ? match_by_value(copies, last_->copies) : std::vector<int>();
  std::vector<double> factors(assessment.errors.size(), 1);
  std::set<int> followed;
  for (std::size_t i = 0; i < partners.size(); ++i) {
    const std::size_t entry = copies.entries[i];
    if (partners[i] == unmatched) {
      is_confirmed_ =
          is_confirmed_ && assessment.region.distance(copies.values[i]) > assessment.errors[entry];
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
        is_confirmed_ && (followed.count(i) > 0 || !assessment.region.contains(last_->copies.values[i]));
  }
  last_ = {std::move(copies), assessment.errors, assessment.solution.spectrum.region};
  local.smooth *= Eigen::VectorXd::Map(factors.data(), local.smooth.cols()).asDiagonal();
  sum_up();
  select_reported(options_.search, assessment);
}

void PredictedSteps::update_forecasts(const LocalErrors& local, Assessment& assessment) {
  const std::vector<std::size_t>& wanted = assessment.reported;
  const RealMatrix smooth = local.smooth(Eigen::all, wanted);
  const RealMatrix rough = local.rough(Eigen::all, wanted);
  start_forecasts(assessment.region.re_min);
  double sum = 0;
  for (Index cell = 0; cell < smooth.rows(); ++cell) {
    Forecast& forecast = outlooks_[cell].forecast;
    const double error = wanted.empty() ? 0 : smooth.row(cell).maxCoeff();
    outlooks_[cell].rough_error = wanted.empty() ? 0 : rough.row(cell).maxCoeff();
    // The eigenvalue that leads after some more degrees sets the rate.
    constexpr double ahead = 3;
    const double later =
        error > 0 ? (smooth.row(cell).array() * local.decay(cell, wanted).array().pow(ahead)).maxCoeff() : 0;
    constexpr double quickest = 0.01;
    forecast.decay = std::max(quickest, later > 0 ? std::pow(later / error, 1 / ahead) : 0);
    // The series lags behind the degree, so a wave's seems to fall more slowly than it will.
    if (forecast.decay < 4 * forecast.wave_decay()) {
      forecast.decay = std::min(forecast.decay, forecast.wave_decay());
    }
    // At a ridge, a series that falls quickly or that a wave explains may still hide the singular term.
    constexpr double slow = 0.07;
    const bool is_singular =
        std::isfinite(forecast.exponent) && forecast.decay > std::max(slow, 2 * forecast.wave_decay());
    forecast.singular = is_singular ? error : std::min(error, likely_singular_error(cell));
    forecast.analytic = error - forecast.singular;
    sum += error;
    assessment.dual_weighted_indicators.push_back(error + outlooks_[cell].rough_error);
  }
  for (const std::size_t cell :
       assessment.coarse_cells) {  // the medium's waves are shorter than at the centre
    Forecast& forecast = outlooks_[cell].forecast;
    forecast.phase = std::max(forecast.phase, 1.2 * forecast.degree);
  }
  overlap_ = sum > 0 ? sum / smooth.colwise().sum().maxCoeff() : 1;
  rounding_ = wanted.empty() ? 0 : local.rounding(wanted).maxCoeff();
  note_rough_cells(rough, problem_, surveys_, assessment);
}

std::optional<std::string> PredictedSteps::refine(const Assessment& assessment) {
  const double tolerance = refinement_.tolerance;
  const double error = assessment.largest_error;
  double at_ridges = 0;
  std::size_t worst = 0;
  for (std::size_t cell = 0; cell < outlooks_.size(); ++cell) {
    at_ridges += outlooks_[cell].forecast.least_error() / overlap_;
    worst = outlooks_[cell].forecast.least_error() > outlooks_[worst].forecast.least_error() ? cell : worst;
  }
  const double floor = rounding_ + at_ridges;
  if (is_confirmed_ && assessment.is_resolved && floor > 0.9 * tolerance && error < 2 * floor) {
    return at_ridges < rounding_
               ? text("rounding allows no less than ", rounding_)
               : text("the singularity near ", describe(surveys_[worst].shape.map({}), mesh_.dimension()),
                      " needs smaller cells than rounding allows");
  }
  // Forecasts are off by a factor of a few, and a miss costs a whole solve. A step that only confirms must
  // gain too.
  const double room = std::min(std::max(tolerance - floor, floor / 2), error);
  double goal = 0.3 * room;
  const std::size_t cells = mesh_.n_cells();
  const unsigned degree = mesh_.max_degree();
  const unsigned least = least_degree_;
  if (const double rough = split_rough_cells(room / 2); rough > room) {
    goal = rough;
  }
  // A long step rests on a long extrapolation. Cells that split for their neighbours' sake need room too.
  const auto unknowns = static_cast<double>(assessment.solution.space.n_unknowns());
  const double most =
      std::min(mesh_.dimension() == 2 ? std::max(1.5e5, 10 * unknowns) : std::max(3e4, 4 * unknowns),
               0.7 * refinement_.max_unknowns);
  carry_out_best_plan(overlap_ * (at_ridges + goal),
                      {std::exchange(least_degree_, 0) > 0 ? least : degree, greatest_degree_, most,
                       settled_waves, static_cast<double>(last_->copies.size())});
  if (mesh_.n_cells() == cells && mesh_.max_degree() <= degree) {
    mesh_.set_degree(degree);
    if (degree < greatest_degree_) {
      mesh_.set_degree(degree + 1);
    } else {
      split([&](std::size_t cell) { return outlooks_[cell].forecast.halvings > 0; });
    }
  }
  return std::nullopt;
}

bool PredictedSteps::split(const std::function<bool(std::size_t)>& is_chosen) {
  std::vector<Change> changes(surveys_.size());
  for (std::size_t cell = 0; cell < changes.size(); ++cell) {
    changes[cell] = is_chosen(cell) ? Change::split : Change::keep;
  }
  if (std::count(changes.begin(), changes.end(), Change::split) == 0) {
    return false;
  }
  if (options_.search.progress) {
    options_.search.progress(text("refining ", changes.size(), " cells"));
  }
  std::vector<CellSurvey> surveys;
  std::vector<Outlook> outlooks;
  std::vector<std::size_t> suspects;
  for (const auto& [parent, child] : split_cells(mesh_, changes)) {
    Outlook& outlook = outlooks.emplace_back(outlooks_[parent]);
    if (child == Descent::itself) {
      surveys.push_back(std::move(surveys_[parent]));
      continue;
    }
    const CellSurvey& survey = surveys.emplace_back(surveys_[parent].child(child));
    outlook.forecast = outlook.forecast.child(least_exponent(survey.ridges), survey.shape.has_steklov_face());
    outlook.rough_error /= 1U << (mesh_.dimension() - (survey.roughness.weight > 0 ? 1 : 0));
    if (survey.roughness.largest() > 0) {
      suspects.push_back(surveys.size() - 1);
    }
  }
  surveys_ = std::move(surveys);
  outlooks_ = std::move(outlooks);
  examine_formulas(suspects);
  return true;
}

double PredictedSteps::split_rough_cells(double goal) {
  for (;;) {
    double sum = 0;
    std::size_t count = 0;
    std::size_t worst = 0;
    for (std::size_t cell = 0; cell < outlooks_.size(); ++cell) {
      sum += outlooks_[cell].rough_error;
      count += outlooks_[cell].rough_error > 0 ? 1 : 0;
      worst = outlooks_[cell].rough_error > outlooks_[worst].rough_error ? cell : worst;
    }
    const double threshold =
        std::max(outlooks_[worst].rough_error / 8, goal / static_cast<double>(count + 1));
    if (sum <= goal ||
        is_out_of_reach(count, sum, goal, surveys_[worst].roughness.is_jump, mesh_.dimension()) ||
        !split([&](std::size_t cell) {
          return outlooks_[cell].rough_error > threshold && outlooks_[cell].forecast.halvings > 0;
        })) {
      return sum;
    }
  }
}

void PredictedSteps::carry_out_best_plan(double goal, const PlanLimits& limits) {
  std::vector<Forecast> forecasts(outlooks_.size());
  std::transform(outlooks_.begin(), outlooks_.end(), forecasts.begin(), std::mem_fn(&Outlook::forecast));
  const Plan plan = best_plan(forecasts, goal, limits);
  for (Outlook& outlook : outlooks_) {
    outlook.forecast = outlook.forecast.at_degree(plan.degree);
  }
  // The waves alone may ask for more than the limit, and the run then ends on a mesh that is too coarse.
  const auto has_room = [&] {
    return static_cast<double>(mesh_.n_cells()) * std::pow(plan.degree, mesh_.dimension()) <
               refinement_.max_unknowns / 2.0 ||
           plan.cells * std::pow(plan.degree, mesh_.dimension()) <= limits.most_unknowns;
  };
  while (has_room() && split([&](std::size_t cell) {
           return outlooks_[cell].forecast.splits(plan.threshold, limits.wave_accuracy);
         })) {
  }
  mesh_.set_degree(plan.degree);
}

}  // namespace steklov
