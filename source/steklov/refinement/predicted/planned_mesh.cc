#include "steklov/refinement/predicted/planned_mesh.h"

#include <numeric>
#include <utility>

#include "steklov/base/text.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/equation/preparation.h"
#include "steklov/refinement/estimates/cell_analysis.h"
#include "steklov/refinement/predicted/vertex_layers.h"

namespace steklov {

PlannedMesh::PlannedMesh(Mesh& mesh, const Problem& problem, double left, double unit, double max_nodes,
                         Progress progress)
    : mesh_(mesh),
      problem_(problem),
      left_(left),
      unit_(unit),
      max_nodes_(max_nodes),
      progress_(std::move(progress)),
      depth_(mean_depth(space_for(mesh, problem).table())),
      facts_(mesh.n_cells()),
      outlooks_(mesh.n_cells()) {
  extent_ = extent_of(analyze(mesh.max_degree() + finer_by, true));
  start_forecasts();
  for (std::size_t cell = 0; cell < facts_.size() && mesh.dimension() == 2; ++cell) {
    Forecast& forecast = outlooks_[cell].forecast;
    // One digit a degree, as for a function that is singular as far away as the domain is wide.
    forecast.decay = 0.1;
    forecast.analytic = unit_ * forecast.locking * std::pow(facts_[cell].shape.diameter / extent_, 2) *
                        std::pow(forecast.decay, forecast.degree);
    forecast.singular = likely_singular_error(cell);
  }
  std::vector<std::size_t> all(facts_.size());
  std::iota(all.begin(), all.end(), 0);
  examine_formulas(all);
}

const std::vector<CellFacts>& PlannedMesh::analyze(unsigned map_degree, bool has_new_cells) {
  std::vector<CellShape> shapes = cell_shapes(mesh_, problem_.boundary, map_degree);
  // Later singularities are inherited, unless a formula has come to switch along the sides of the cells.
  const bool looks_for_singularities = has_new_cells || moduli_may_vary(problem_) ||
                                       problem_.boundary.weight || !problem_.boundary.robin.empty();
  const auto singularities = looks_for_singularities ? find_singularities(shapes, problem_)
                                                     : std::vector<std::vector<Singularity>>(shapes.size());
  for (std::size_t cell = 0; cell < shapes.size(); ++cell) {
    std::vector<Singularity>& known = facts_[cell].singularities;
    for (const Singularity& singularity : singularities[cell]) {
      if (std::none_of(known.begin(), known.end(), [&](const Singularity& other) {
            return other.mask == singularity.mask && other.bits == singularity.bits;
          })) {
        known.push_back(singularity);
      }
    }
    facts_[cell].shape = std::move(shapes[cell]);
  }
  return facts_;
}

void PlannedMesh::examine_formulas(const std::vector<std::size_t>& suspects) {
  const std::vector<Roughness> found = find_roughness(
      mesh_, problem_, suspects, [&](std::size_t cell) -> const CellShape& { return facts_[cell].shape; });
  for (std::size_t i = 0; i < suspects.size(); ++i) {
    Roughness& roughness = facts_[suspects[i]].roughness;
    outlooks_[suspects[i]].rough_error *=
        roughness.largest() > 0 ? found[i].largest() / roughness.largest() : 0;
    roughness = found[i];
  }
}

void PlannedMesh::start_forecasts() {
  for (std::size_t cell = 0; cell < facts_.size(); ++cell) {
    const auto& [shape, singularities, roughness] = facts_[cell];
    Outlook& outlook = outlooks_[cell];
    const double coordinates = shape.map.nodes.cwiseAbs().maxCoeff();
    outlook.curve_scale = std::max(outlook.curve_scale, shape.map.degree > 1 ? coordinates : 0);
    // Cells can shrink much further towards a corner at the origin.
    const bool is_at_origin = shape.map.degree == 1 && mesh_.dimension() == 2 && singularities.size() == 1 &&
                              shape.map.nodes.row(singularities[0].bits).isZero(0);
    Rates rates = rates_in(shape, problem_);
    // A feature that the cell's centre does not show may have shorter waves.
    rates.wavenumber = std::max(rates.wavenumber, roughness.wavenumber(problem_.wavenumber, rates.modulus));
    Forecast& forecast = outlook.forecast = {mesh_.dimension(), mesh_.max_degree()};
    forecast.exponent = least_exponent(singularities);
    forecast.inner_phase = rates.wavenumber * shape.diameter / 2;
    forecast.phase = rates.combined(std::max(0.0, -left_), depth_) * shape.diameter / 2;
    forecast.locking = rates.locking;
    forecast.is_on_boundary = shape.has_steklov_face();
    forecast.halvings =
        possible_halvings(shape.diameter, std::max(outlook.curve_scale, is_at_origin ? 0 : coordinates));
  }
}

double PlannedMesh::likely_singular_error(std::size_t cell) const {
  const Forecast& forecast = outlooks_[cell].forecast;
  if (!std::isfinite(forecast.exponent) || forecast.dimension == 3) {
    return 0;
  }
  // The term r^α has a factor that vanishes where the boundary becomes straight. r counts in wavelengths, if
  // those are shorter than the domain.
  const double factor = std::clamp(std::abs(forecast.exponent - 1), 0.01, 0.3);
  const double size = std::max(facts_[cell].shape.diameter / extent_, forecast.phase / 2);
  return unit_ * factor * factor * std::pow(size / forecast.degree / forecast.degree, 2 * forecast.exponent);
}

double PlannedMesh::adopt(const LocalErrors& wanted, const Assessment& assessment) {
  left_ = assessment.region.re_min;
  start_forecasts();
  double sum = 0;
  for (Index cell = 0; cell < wanted.smooth.rows(); ++cell) {
    Forecast& forecast = outlooks_[cell].forecast;
    const double error = wanted.smooth.row(cell).maxCoeff();
    outlooks_[cell].rough_error = wanted.rough.row(cell).maxCoeff();
    // The eigenvalue that leads after some more degrees sets the rate.
    constexpr double ahead = 3;
    const double later =
        error > 0 ? (wanted.smooth.row(cell).array() * wanted.decay.row(cell).array().pow(ahead)).maxCoeff()
                  : 0;
    constexpr double quickest = 0.01;
    forecast.decay = std::max(quickest, later > 0 ? std::pow(later / error, 1 / ahead) : 0);
    // The series lags behind the degree, so a wave's seems to fall more slowly than it will.
    if (forecast.decay < 4 * forecast.wave_decay()) {
      forecast.decay = std::min(forecast.decay, forecast.wave_decay());
    }
    // At a singularity, a series that falls quickly or that a wave explains may still hide the singular term.
    constexpr double slow = 0.07;
    const bool is_singular =
        std::isfinite(forecast.exponent) && forecast.decay > std::max(slow, 2 * forecast.wave_decay());
    constexpr double as_estimated = 6;  // the estimate's safety, once the term shows
    forecast.singular = is_singular ? error : std::min(error, as_estimated * likely_singular_error(cell));
    forecast.analytic = error - forecast.singular;
    sum += error;
  }
  // In these cells the medium's waves are shorter than at the centre.
  for (const std::size_t cell : assessment.coarse_cells) {
    Forecast& forecast = outlooks_[cell].forecast;
    forecast.phase = std::max(forecast.phase, 1.2 * forecast.degree);
  }
  return sum;
}

bool PlannedMesh::has_settled_waves() const {
  return std::none_of(outlooks_.begin(), outlooks_.end(), [](const Outlook& outlook) {
    return outlook.forecast.splits(std::numeric_limits<double>::infinity(), settled_waves);
  });
}

std::pair<double, Point> PlannedMesh::least_error() const {
  double sum = 0;
  std::size_t worst = 0;
  for (std::size_t cell = 0; cell < outlooks_.size(); ++cell) {
    sum += outlooks_[cell].forecast.least_error();
    if (outlooks_[cell].forecast.least_error() > outlooks_[worst].forecast.least_error()) {
      worst = cell;
    }
  }
  return {sum, facts_[worst].shape.map({})};
}

bool PlannedMesh::split(const std::function<bool(std::size_t)>& is_chosen) {
  std::vector<Change> changes(facts_.size());
  for (std::size_t cell = 0; cell < changes.size(); ++cell) {
    changes[cell] = is_chosen(cell) && outlooks_[cell].forecast.halvings > 0 ? Change::split : Change::keep;
  }
  if (std::count(changes.begin(), changes.end(), Change::split) == 0) {
    return false;
  }
  if (progress_) {
    progress_(text("refining ", changes.size(), " cells"));
  }
  std::vector<CellFacts> all_facts;
  std::vector<Outlook> outlooks;
  std::vector<std::size_t> suspects;
  for (const auto& [parent, child] : split_cells(mesh_, changes)) {
    Outlook& outlook = outlooks.emplace_back(outlooks_[parent]);
    if (child == Descent::itself) {
      all_facts.push_back(std::move(facts_[parent]));
      continue;
    }
    const CellFacts& facts = all_facts.emplace_back(facts_[parent].child(child));
    outlook.forecast =
        outlook.forecast.child(least_exponent(facts.singularities), facts.shape.has_steklov_face());
    outlook.rough_error /=
        1U << (mesh_.dimension() - (facts.roughness.weight + facts.roughness.robin > 0 ? 1 : 0));
    if (facts.roughness.largest() > 0) {
      suspects.push_back(all_facts.size() - 1);
    }
  }
  facts_ = std::move(all_facts);
  outlooks_ = std::move(outlooks);
  examine_formulas(suspects);
  return true;
}

double PlannedMesh::split_rough_cells(double goal) {
  for (;;) {
    double sum = 0;
    std::size_t count = 0;
    std::size_t worst = 0;
    for (std::size_t cell = 0; cell < outlooks_.size(); ++cell) {
      sum += outlooks_[cell].rough_error;
      count += outlooks_[cell].rough_error > 0 ? 1 : 0;
      if (outlooks_[cell].rough_error > outlooks_[worst].rough_error) {
        worst = cell;
      }
    }
    const double threshold =
        std::max(outlooks_[worst].rough_error / 8, goal / static_cast<double>(count + 1));
    if (sum <= goal ||
        is_out_of_reach(count, sum, goal, facts_[worst].roughness.is_jump, mesh_.dimension()) ||
        !split([&](std::size_t cell) { return outlooks_[cell].rough_error > threshold; })) {
      return sum;
    }
  }
}

void PlannedMesh::resolve_features() {
  const unsigned degree = mesh_.max_degree();
  const auto is_coarse = [&](std::size_t cell) {
    return !facts_[cell].roughness.is_jump &&
           may_hide_eigenfunction(facts_[cell], problem_, degree, std::max(0.0, -left_));
  };
  while (static_cast<double>(mesh_.n_cells()) * std::pow(2 * degree, mesh_.dimension()) < max_nodes_ &&
         split(is_coarse)) {
  }
}

std::vector<Forecast> PlannedMesh::forecasts() const {
  std::vector<Forecast> all(outlooks_.size());
  std::transform(outlooks_.begin(), outlooks_.end(), all.begin(), std::mem_fn(&Outlook::forecast));
  return all;
}

void PlannedMesh::add_vertex_layers(double goal, unsigned degree) {
  const bool is_plain = std::all_of(facts_.begin(), facts_.end(), [](const CellFacts& cell) {
    return cell.shape.map.degree == 1 && cell.roughness.largest() == 0;
  });
  if (mesh_.dimension() != 2 || mesh_.is_borrowed() || !is_plain || has_hanging_nodes(mesh_)) {
    return;
  }
  std::vector<Forecast> of_roots = forecasts();
  for (Forecast& forecast : of_roots) {
    forecast = forecast.at_degree(degree);
  }
  const Grading grading = plan_vertex_layers(facts_, of_roots, goal);
  if (grading.layers.empty()) {
    return;
  }
  const CutMesh cut = graded(CutMesh(mesh_, tensor_cell_shapes(mesh_).first), grading);
  cut.write_to(mesh_);
  const std::vector<CellFacts> roots = std::exchange(facts_, std::vector<CellFacts>(cut.cells.size()));
  outlooks_.assign(cut.cells.size(), {});
  analyze(mesh_.max_degree() + finer_by, true);
  start_forecasts();
  for (std::size_t cell = 0; cell < cut.cells.size(); ++cell) {
    const std::size_t root = cut.cells[cell].root;
    const Forecast inherited =
        forecast_of_subcell(cut.cells[cell], roots[root].singularities, of_roots[root]);
    Forecast& forecast = outlooks_[cell].forecast;
    forecast.degree = degree;
    forecast.decay = inherited.decay;
    forecast.analytic = inherited.analytic;
    forecast.singular = std::isfinite(forecast.exponent) ? inherited.singular : 0;
  }
}

void PlannedMesh::carry_out_best_plan(double goal, const PlanLimits& limits) {
  const MeshPlan plan = best_plan(forecasts(), goal, limits);
  for (Outlook& outlook : outlooks_) {
    outlook.forecast = outlook.forecast.at_degree(plan.degree);
  }
  // The waves alone may ask for more than the limit, and the run then ends on a mesh that is too coarse.
  const auto has_room = [&] {
    return static_cast<double>(mesh_.n_cells()) * std::pow(plan.degree, mesh_.dimension()) <
               max_nodes_ / 2.0 ||
           plan.cells * std::pow(plan.degree, mesh_.dimension()) <= limits.most_nodes;
  };
  while (has_room() && split([&](std::size_t cell) {
           return outlooks_[cell].forecast.splits(plan.threshold, limits.wave_accuracy);
         })) {
  }
  mesh_.set_degree(plan.degree);
}

void PlannedMesh::resolve_boundary_layer(PlanLimits limits) {
  for (std::size_t before = 0; std::exchange(before, mesh_.n_cells()) != mesh_.n_cells();) {
    analyze(2);
    start_forecasts();
    add_boundary_layer();
    limits.least_degree = mesh_.max_degree();
    carry_out_best_plan(unit_, limits);
  }
}

void PlannedMesh::add_boundary_layer() {
  const double degree = mesh_.max_degree();
  std::vector<std::size_t> outer;
  for (std::size_t cell = 0; cell < facts_.size(); ++cell) {
    if (outlooks_[cell].forecast.is_on_boundary) {
      outer.push_back(cell);
    }
  }
  constexpr double most_pairs = 1e6;
  if (static_cast<double>(outer.size() * facts_.size()) > most_pairs) {
    return;
  }
  for (const std::size_t source : outer) {
    const CellShape& shape = facts_[source].shape;
    const double rate = 2 * outlooks_[source].forecast.phase / shape.diameter;
    const Point middle = shape.map(shape.middle_of_steklov_face());
    const Eigen::RowVectorXd place = Eigen::RowVectorXd::Map(middle.data(), mesh_.dimension());
    for (std::size_t cell = 0; cell < facts_.size(); ++cell) {
      // At the depth d a wave has faded by e^(−κd). Of those up to the region's end, κ = p/d is the hardest
      // to resolve.
      const CellShape& inner = facts_[cell].shape;
      const double depth = (inner.map.nodes.rowwise() - place).rowwise().norm().minCoeff();
      const double hardest = std::min(rate, degree / depth);
      Forecast& forecast = outlooks_[cell].forecast;
      const double phase = hardest * std::exp(-hardest * depth / degree) * inner.diameter / 2;
      if (!forecast.is_on_boundary) {
        forecast.phase = std::max(forecast.phase, phase);
      }
    }
  }
}

}  // namespace steklov
