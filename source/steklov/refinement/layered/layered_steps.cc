#include "steklov/refinement/layered/layered_steps.h"

#include <numeric>
#include <utility>

#include "steklov/base/text.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/communicators.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/refinement/layered/skin.h"
#include "steklov/refinement/marked/bulk.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/unit.h"
#include "steklov/spectrum/weyl.h"

namespace steklov {
namespace {

/// The rate of the steps shows from this degree on, since degree 1 has flat faces.
constexpr unsigned telling_degree = 4;

/// The order of a change of the mesh that leaves this share of the error, as far as that is needed.
double order_of(double error_left, double growth, double excess) {
  constexpr double restart = 1.3;  // on a new mesh the lower degrees must be solved again
  return -std::log(std::max(error_left, 0.7 / excess)) / std::log(restart * growth);
}

}  // namespace

LayeredSteps::LayeredSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                           const Refinement& refinement)
    : DegreeSteps(mesh, problem, options, refinement),
      least_degree_(std::max(mesh.max_degree(), 2U)),
      greatest_degree_(std::max(refinement.greatest_degree(mesh.dimension()), least_degree_)),
      left_end_(likely_left_end(mesh, problem, options.search)),
      layered_(mesh, problem, analyzer(), {-left_end_, options.search.count > 0 ? 0 : -left_end_}) {
  prepare_mesh();
}

void LayeredSteps::prepare_mesh() {
  if (!layered_.grading().skin.faces.empty()) {
    set_origin(weyl_origin(space_for(mesh_, problem_), problem_, options_.search.unit));
  }
  // To start too low costs nothing but an estimate, since the lower degrees are solved in any case.
  const double digits = refinement_.accuracy.digits();
  mesh_.set_degree(quick_degree(
      least_degree_, digits < telling_degree && mesh_.has_triangles() ? telling_degree - 1 : telling_degree));
  resolve_features();
  resolve_waves();
}

double LayeredSteps::singular_sum(const std::vector<double>& indicators) const {
  const std::vector<bool>& touches = layered_.singular_cells();
  return std::inner_product(indicators.begin(), indicators.end(), touches.begin(), 0.0);
}

std::vector<std::size_t> LayeredSteps::coarse_cells(const Space& space, const rim::Region& region) const {
  if (std::isfinite(covered_decay())) {  // no wave runs along the faces
    return find_coarse_cells(space, problem_, region, 0);
  }
  if (layered_.grading().skin.faces.empty()) {
    return find_coarse_cells(space, problem_, region);
  }
  // In a cluster the least error of the left end stands for many waves, so a count goes by Weyl's law. A
  // region allows for the curvature, which moves the whole cluster.
  const double decay = options_.search.count > 0 ? -left_end_ : options_.search.unit - region.re_min;
  return find_coarse_cells(space, problem_, region, decay);
}

double LayeredSteps::unknowns_at(unsigned degree) const {
  return ProblemSize(mesh_, problem_, 0, 0).unknowns *
         std::pow(1.0 * degree / mesh_.max_degree(), mesh_.dimension());
}

unsigned LayeredSteps::quick_degree(unsigned least, unsigned wanted) const {
  unsigned degree = std::clamp(wanted, least, greatest_degree_);
  while (degree > least && unknowns_at(degree) > quick_unknowns) {
    --degree;
  }
  return degree;
}

std::vector<bool> LayeredSteps::base_cells_of(const std::vector<std::size_t>& cells) const {
  std::vector<bool> is_chosen(layered_.n_base_cells());
  for (const std::size_t cell : cells) {
    is_chosen[layered_.cells().cells[cell].base] = true;
  }
  return is_chosen;
}

bool LayeredSteps::serves_waves(const std::vector<std::size_t>& coarse) const {
  return mesh_.max_degree() + 2 < greatest_degree_ && 4 * coarse.size() > layered_.n_base_cells();
}

std::vector<bool> LayeredSteps::cells_at_features() const {
  const std::vector<CellFacts>& cells = layered_.base_facts();
  std::vector<bool> is_chosen(cells.size());
  if (!has_rough_cells(cells, communicator_of(mesh_))) {
    return is_chosen;
  }
  const double unit = options_.search.unit;
  const double size = std::max(unit, std::abs(left_end_));
  const Accuracy& accuracy = refinement_.accuracy;
  const Eigen::VectorXd errors = typical_rough_errors(cells, problem_, size, unit * radius_of(mesh_));
  const bool is_too_large = errors.sum() > std::max(accuracy.absolute, accuracy.relative * size) / 2;
  // No mesh follows a jump, so the estimates decide how far to pursue that.
  const double threshold = errors.maxCoeff() / 8;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    is_chosen[cell] = !cells[cell].roughness.is_jump &&
                      ((is_too_large && errors[static_cast<Index>(cell)] > threshold) ||
                       may_hide_eigenfunction(cells[cell], problem_, mesh_.max_degree(), -left_end_));
  }
  return is_chosen;
}

void LayeredSteps::resolve_features() {
  while (unknowns_at(telling_degree) < std::min<double>(quick_unknowns, refinement_.max_unknowns / 4.0)) {
    const std::vector<bool> is_chosen = cells_at_features();
    if (std::count(is_chosen.begin(), is_chosen.end(), true) == 0) {
      return;
    }
    layered_.rebase(layered_.halved(is_chosen, &Cutter::bisect));
  }
}

void LayeredSteps::resolve_waves() {
  rim::Region region = options_.search.region;
  // Weyl's law may be off, most of all for the first few values.
  region.re_min = options_.search.count > 0 ? left_end_ / 2 : left_end_;
  while (unknowns_at(mesh_.max_degree()) <
         std::min<double>(2 * quick_unknowns, refinement_.max_unknowns) / 4) {
    const std::vector<std::size_t> coarse = coarse_cells(space_for(mesh_, problem_), region);
    if (coarse.empty()) {
      return;
    }
    // Halving takes several times the unknowns of one more degree, so that is taken if it is enough.
    if (serves_waves(coarse) || (mesh_.max_degree() + 1 < greatest_degree_ &&
                                 coarse_cells(space_for(mesh_, problem_, 1), region).empty())) {
      mesh_.set_degree(mesh_.max_degree() + 1);
    } else {
      layered_.rebase(layered_.halved(base_cells_of(coarse)));
    }
  }
}

unsigned LayeredSteps::later_degree() const {
  // Between layers each degree gains nearly a digit.
  return std::clamp(static_cast<unsigned>(std::lround(refinement_.accuracy.digits())), mesh_.max_degree(),
                    greatest_degree_);
}

double LayeredSteps::relative_error(const Assessment& assessment) const {
  // A relative tolerance has weighted the errors as if all values had the size of the unit.
  const double largest = refinement_.accuracy.relative > 0 ? 0 : std::abs(assessment.region.re_min);
  return assessment.largest_error / std::max(options_.search.unit, largest);
}

bool LayeredSteps::lacks_first_digit(const Assessment& assessment) const {
  return relative_error(assessment) > 0.1 && assessment.rough.error < assessment.largest_error / 2;
}

StopReason LayeredSteps::forecast_beyond_limits(const Assessment& assessment) const {
  ProblemSize size(mesh_, problem_, 0, 0);
  if (!has_stable_list() || !assessment.is_resolved || mesh_.max_degree() < telling_degree ||
      lacks_first_digit(assessment) || size.unknowns < worth_trying) {
    return std::nullopt;
  }
  // The error falls like N^(−β/3) with the degree. With layers it falls quicker than any power, and like
  // N^(−2) in the range that memory allows.
  const double order = std::max(observed_rate() / 3, 2.0);
  const double growth = std::pow(assessment.largest_error / refinement_.accuracy.nominal(), 1 / order);
  size.unknowns *= growth;
  size.cells *= growth;
  size.boundary_faces *= std::pow(growth, 2.0 / 3);
  size.boundary_unknowns *= std::pow(growth, 2.0 / 3);
  SolveOptions options = options_;
  options.eigenfunctions = true;
  const std::optional<std::string> of_memory = memory_objection(size, options);
  if (!of_memory && size.unknowns <= refinement_.max_unknowns) {
    return std::nullopt;
  }
  if (assessment.rough.error > refinement_.accuracy.nominal()) {
    return assessment.rough.description;
  }
  const auto eigenvalues = static_cast<double>(assessment.solution.spectrum.count());
  const double slower = least_seconds(size, eigenvalues, options) /
                        least_seconds(ProblemSize(mesh_, problem_, 0, 0), eigenvalues, options);
  const double minutes = std::ceil(assessment.solution.seconds.total * slower / 60);
  return text("by the forecast a solve would take ", minutes, " min, and ",
              of_memory.value_or(text("about ", std::setprecision(2), size.unknowns,
                                      " unknowns would pass the limit of ", refinement_.max_unknowns)));
}

LayeredSteps::Way LayeredSteps::by_layers(const Assessment& assessment,
                                          const std::vector<double>& indicators) {
  const unsigned degree = mesh_.max_degree();
  const unsigned later = later_degree();
  const double tolerance = refinement_.accuracy.nominal();
  const double error = assessment.largest_error;
  const auto at_greatest_degree = [&](double rate) {
    return std::pow((degree - 0.5) / (greatest_degree_ - 0.5), rate);
  };
  // The cells at a weak singularity may hold any other error too, and the singularity's own is small from the
  // start.
  constexpr double of_weak_singularities = 1e-3;
  const bool weak_too = degree > telling_degree && relative_error(assessment) < of_weak_singularities &&
                        error * at_greatest_degree(observed_rate()) > tolerance;
  const auto cells = static_cast<double>(mesh_.n_cells());
  Grading grading = layered_.grading();
  // A long step rests on a long extrapolation.
  const double growth = std::clamp(3 * quick_unknowns / unknowns_at(later), 2.0, 20.0);
  const auto [without, with] = layered_.parts().add_layers(
      layered_.cells(), indicators, {degree, later, weak_too, 0.3 * tolerance, growth * cells}, grading);
  const bool fits = unknowns_at(degree) * (1 + with.cells / cells) <= refinement_.max_unknowns;
  if (!assessment.is_resolved || with.cells == 0 || !fits || greatest_degree_ < telling_degree) {
    return {};
  }
  const double singular = std::min(1.0, without.error_now / error);
  double order = order_of(1 - singular + singular * with.error_now / without.error_now,
                          1 + with.cells / cells, error / tolerance);
  // If even the greatest degree will not tame the singularities, their layers are cheapest now.
  const bool dominates =
      2 * singular_sum(indicators) > std::accumulate(indicators.begin(), indicators.end(), 0.0);
  if (degree >= telling_degree && dominates &&
      singular * error * at_greatest_degree(4 * exponent()) > tolerance / 2) {
    order = std::numeric_limits<double>::infinity();
  }
  return {order, [this, grading, degree, later] {
            layered_.regrade(grading);
            mesh_.set_degree(std::max(degree, quick_degree(degree, std::max(later - 1, telling_degree))));
          }};
}

LayeredSteps::Way LayeredSteps::by_halving(const Assessment& assessment,
                                           const std::vector<double>& indicators) {
  const std::vector<bool>& is_singular = layered_.singular_cells();
  std::vector<double> by_base(layered_.n_base_cells());
  for (std::size_t cell = 0; cell < indicators.size(); ++cell) {
    by_base[layered_.cells().cells[cell].base] +=
        (is_singular[cell] ? 1 - std::exp2(-2 * exponent()) : 1) * indicators[cell];
  }
  constexpr double share = 0.8;
  const double whole = std::accumulate(indicators.begin(), indicators.end(), 0.0);
  std::vector<bool> is_chosen =
      whole > 0 ? bulk_of(by_base, share) : std::vector<bool>(by_base.size(), assessment.is_resolved);
  const std::vector<bool> is_coarse = base_cells_of(assessment.coarse_cells);
  std::transform(is_chosen.begin(), is_chosen.end(), is_coarse.begin(), is_chosen.begin(),
                 std::logical_or<>());
  const CutMesh finer = layered_.halved(is_chosen);
  const unsigned degree = mesh_.max_degree();
  const double singular = whole > 0 ? singular_sum(indicators) / whole : 0;
  const double halved =
      singular * std::exp2(-2 * exponent()) +
      (1 - singular) * std::exp2(-2 * std::clamp<double>(exponent(), strong_exponent, degree));
  const double growth = static_cast<double>(finer.cells.size()) / static_cast<double>(by_base.size());
  const double excess = assessment.largest_error / refinement_.accuracy.nominal();
  const bool fits = unknowns_at(degree) * growth <= refinement_.max_unknowns;
  return {fits ? order_of(1 - share + share * halved, growth, excess) : 0, [this, finer, degree] {
            layered_.rebase(finer);
            mesh_.set_degree(quick_degree(std::max(least_degree_, degree > 6 ? degree - 2 : degree), degree));
          }};
}

StopReason LayeredSteps::refine(const Assessment& assessment, const std::vector<double>& indicators) {
  if (exceeds_covered_decay(assessment)) {
    // Its values may only be too large.
    if (mesh_.max_degree() < std::min(telling_degree, greatest_degree_)) {
      mesh_.set_degree(mesh_.max_degree() + 1);
      return std::nullopt;
    }
    layered_.extend_covered_decay();
    prepare_mesh();
    note_new_mesh();
    return std::nullopt;
  }
  if (StopReason reason = limit_of_rounding(assessment)) {
    return reason;
  }
  if (StopReason reason = forecast_beyond_limits(assessment)) {
    return reason;
  }
  const unsigned degree = mesh_.max_degree();
  // On a large mesh it takes as long to weigh the other ways as to solve, and below this degree they seldom
  // win.
  if (degree < std::min(telling_degree, greatest_degree_) && assessment.is_resolved &&
      unknowns_at(degree) > quick_unknowns && 2 * assessment.rough.error < assessment.largest_error) {
    mesh_.set_degree(degree + 1);
    return std::nullopt;
  }
  const double by_degree =
      (degree < telling_degree ? std::max(observed_rate(), 8.0) : observed_rate()) / mesh_.dimension();
  const auto has_failed = [&](double& error_before) {
    constexpr double least_gain = 1.2;
    return least_gain * assessment.largest_error >
           std::exchange(error_before, std::numeric_limits<double>::infinity());
  };
  // Layers that have gained nothing show that the error only touches the singular parts. Halving that has
  // gained nothing shows that it lies across the skin or the layers, where only a higher degree reaches it.
  const Way layers = has_failed(error_before_layers_) ? Way() : by_layers(assessment, indicators);
  const bool has_halving_failed = has_failed(error_before_halving_);
  const Way halving = by_halving(assessment, indicators);
  const bool is_too_early = degree <= telling_degree && degree < greatest_degree_ && assessment.is_resolved &&
                            lacks_first_digit(assessment);
  if (serves_waves(assessment.coarse_cells) || is_too_early ||
      (degree < greatest_degree_ &&
       by_degree >= std::max(layers.order, has_halving_failed ? 0 : halving.order))) {
    mesh_.set_degree(degree + 1);
    return std::nullopt;
  }
  if (layers.take && layers.order > halving.order) {
    error_before_layers_ = assessment.largest_error;
    layers.take();
  } else {
    if (assessment.is_resolved && assessment.rough.error < assessment.largest_error / 2) {
      error_before_halving_ = assessment.largest_error;
    }
    halving.take();
  }
  note_new_mesh();
  return std::nullopt;
}

}  // namespace steklov
