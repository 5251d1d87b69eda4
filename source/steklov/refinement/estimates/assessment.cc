#include <steklov/refinement/assessment.h>

#include <numeric>

#include "steklov/base/stopwatch.h"
#include "steklov/mesh/communicators.h"
#include "steklov/refinement/estimates/cell_analysis.h"
#include "steklov/refinement/estimates/dual_weighted.h"
#include "steklov/refinement/estimates/matching.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/refinement/estimates/selection.h"
#include "steklov/refinement/estimates/wanted.h"
#include "steklov/spectrum/orders.h"
#include "steklov/spectrum/unit.h"

namespace steklov {
namespace {

/// At a corner the error falls only like 1/p^(4α), where u ∼ r^α, so two more degrees leave much of it in the
/// enriched solution. Before that rate sets in the error falls more slowly still.
double safety_factor(const Mesh& mesh, double exponent) {
  const double degree = mesh.max_degree();
  const double left = std::pow(degree / (degree + enrichment), 4 * exponent);
  return std::max(std::clamp((degree + enrichment) / 2, 2.0, 5.0), exponent < 0.45 ? 2 / (1 - left) : 0);
}

void estimate_errors(const Mesh& mesh, const Problem& problem, const rim::Settings& settings,
                     const Accuracy& accuracy, Assessment& result) {
  const rim::Result& spectrum = result.solution.spectrum;
  const Solution& enriched = *result.enriched;
  const Copies coarse(spectrum, settings.unit);
  const Copies fine(enriched.spectrum, settings.unit);
  const std::vector<int> partners = match_by_value(coarse, fine);
  const std::vector<CellFacts> cells = analyze_cells(mesh, problem);
  const double safety = safety_factor(mesh, least_exponent(cells, communicator_of(mesh)));
  const auto may_be_inside = [&](Complex value, double error) {
    return result.region.distance(value) <= std::max(error, settings.resolution(value));
  };

  // An eigenvalue with no partner is off by at least its distance from the end of the search.
  Eigen::VectorXd coarse_errors = coarse.clearances;
  Eigen::VectorXd fine_errors = fine.clearances;
  for (Index i = 0; i < coarse.size(); ++i) {
    if (partners[i] != unmatched) {
      coarse_errors[i] = fine_errors[partners[i]] =
          safety * std::abs(coarse.values[i] - fine.values[partners[i]]);
    }
  }
  std::vector<double> weights;
  std::vector<Index> column_of(enriched.spectrum.eigenvalues.size(), unmatched);
  for (Index j = 0; j < fine.size(); ++j) {
    const auto partner = std::find(partners.begin(), partners.end(), j);
    const bool is_neighbour = result.watched && partner != partners.end() &&
                              is_watched(result, coarse.values[partner - partners.begin()]);
    if (may_be_inside(fine.values[j], fine_errors[j]) || is_neighbour) {
      const rim::Eigenvalue& eigenvalue = enriched.spectrum.eigenvalues[fine.entries[j]];
      const double weight =
          accuracy.weight(result, eigenvalue, std::max(fine_errors[j], eigenvalue.error_bound));
      result.largest_error = std::max(result.largest_error, weight * fine_errors[j]);
      if (column_of[fine.entries[j]] == unmatched) {
        column_of[fine.entries[j]] = static_cast<Index>(result.enriched_wanted.size());
        result.enriched_wanted.push_back(fine.entries[j]);
        weights.push_back(weight);
      }
    }
  }
  RealMatrix shares(result.solution.space.n_cells(), result.enriched_wanted.size());
  for_each_order(enriched, problem, result.enriched_wanted,
                 [&](const Problem& own, const auto& entries, const auto& places) {
                   shares(Eigen::all, places) =
                       dual_weighted_shares(result.solution.space, enriched, own, entries);
                 });
  const Eigen::VectorXd by_cell = shares * Eigen::VectorXd::Map(weights.data(), shares.cols());
  Eigen::VectorXd by_eigenvalue = shares.colwise().sum();
  for (double& share : by_eigenvalue) {
    share = communicator_of(mesh).sum(share);
  }
  result.dual_weighted_indicators.assign(by_cell.begin(), by_cell.end());

  result.errors.assign(spectrum.eigenvalues.size(), 0);
  for (Index i = 0; i < coarse.size(); ++i) {
    double error = coarse_errors[i];
    if (partners[i] != unmatched && column_of[fine.entries[partners[i]]] != unmatched) {
      // Errors of opposite sign may cancel in the difference by chance, but not in the sum of the shares.
      const std::size_t entry = fine.entries[partners[i]];
      error = std::max(
          error, 0.05 * by_eigenvalue[column_of[entry]] / enriched.spectrum.eigenvalues[entry].multiplicity);
    }
    double& recorded = result.errors[coarse.entries[i]];
    recorded = std::max({recorded, error, spectrum.eigenvalues[coarse.entries[i]].error_bound});
  }
  add_unseen_errors(cells, mesh, problem, accuracy, result);
  if (accuracy.is_wanted()) {
    check_resolution_of_features(cells, problem, result);
  }
}

}  // namespace

Assessment solve_and_assess(const Mesh& mesh, const Problem& problem, const SolveOptions& options,
                            Scrutiny scrutiny) {
  return solve_and_assess(mesh, problem, options, scrutiny, {});
}

Assessment solve_and_assess(const Mesh& mesh, const Problem& problem, const SolveOptions& given,
                            Scrutiny scrutiny, const Accuracy& accuracy) {
  const SolveOptions options = with_unit(mesh, problem, given);
  const Stopwatch total;
  SolveOptions wider = scrutiny == Scrutiny::none ? options : widened(options, problem, mesh.dimension());
  wider.eigenfunctions = wider.eigenfunctions || scrutiny == Scrutiny::errors;
  Assessment result{solve(mesh, problem, wider)};
  rim::Result& spectrum = result.solution.spectrum;
  result.region = scrutiny == Scrutiny::none && !options.search.any_real_part
                      ? spectrum.region
                      : wanted_region(options.search, spectrum);
  find_neighbours(options.search, result);
  result.coarse_cells = find_coarse_cells(result.solution.space, problem, result.region);
  result.is_resolved = !communicator_of(mesh).any(!result.coarse_cells.empty());

  if (scrutiny == Scrutiny::errors) {
    const Stopwatch watch;
    wider.extra_degree += enrichment;

    wider.search.method = rim::Method::accelerated;
    wider.search.verification = rim::Verification::probe;
    wider.search.record_boxes = false;
    result.enriched = solve(mesh, problem, wider);
    if (!result.enriched->spectrum.complete) {
      spectrum.complete = false;
      spectrum.warnings.emplace_back("the search for the error estimate is incomplete");
    }
    estimate_errors(mesh, problem, options.search, accuracy, result);
    result.solution.seconds.estimate = watch.seconds();
  }

  if (scrutiny == Scrutiny::none) {
    result.reported.resize(spectrum.eigenvalues.size());
    std::iota(result.reported.begin(), result.reported.end(), 0);
  } else {
    select_reported(options.search, accuracy, result);
  }
  // All processes get one verdict, whatever the rounding.
  result.largest_error = communicator_of(mesh).max(result.largest_error);
  result.solution.seconds.total = total.seconds();
  return result;
}

}  // namespace steklov
