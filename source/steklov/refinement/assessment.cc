#include <steklov/refinement/assessment.h>

#include <numeric>

#include "rim/edge.h"
#include "steklov/processes.h"
#include "steklov/refinement/dual_weighted.h"
#include "steklov/refinement/matching.h"
#include "steklov/refinement/resolution.h"
#include "steklov/stopwatch.h"

namespace steklov {
namespace {

/// A mesh with no coarse cells has eigenvalues that are off by a tenth at most, so the rim is wider than
/// that.
SolveOptions widened(SolveOptions options) {
  rim::Region& region = options.search.region;
  const double height = std::max(std::abs(region.im_min), std::abs(region.im_max));
  const auto rim_at = [&](double end) { return 0.25 * std::max({std::abs(end), height, 1.0}); };
  const double left = rim_at(region.re_min);
  const double right = rim_at(region.re_max);
  region = {region.re_min - left, region.re_max + right, region.im_min - rim_at(0),
            region.im_max + rim_at(0)};
  options.search.count += options.search.count > 0 ? 4 : 0;
  return options;
}

/// The region that was asked for. With a count, it ends at the last eigenvalue counted.
rim::Region wanted_region(const rim::Settings& settings, const rim::Result& spectrum) {
  if (settings.count == 0) {
    return settings.region;
  }
  rim::Region region = spectrum.region;
  const Copies copies(spectrum);
  if (settings.count <= copies.values.size()) {
    region.re_min = copies.values[settings.count - 1].real();
  }
  return region;
}

/// At a corner the error falls only like 1/p^(4α), where u ∼ r^α and α ≥ 1/4, so two more degrees leave up to
/// p/(p + 2) of it in the enriched solution.
double safety_factor(const Mesh& mesh) {
  return std::clamp((mesh.max_degree() + enrichment) / 2.0, 2.0, 5.0);
}

void estimate_errors(const Mesh& mesh, const Problem& problem, const rim::Settings& settings,
                     Assessment& result) {
  const rim::Result& spectrum = result.solution.spectrum;
  const Solution& enriched = *result.enriched;
  const Copies coarse(spectrum);
  const Copies fine(enriched.spectrum);
  const std::vector<int> partners = match_by_value(coarse, fine);
  const double safety = safety_factor(mesh);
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
  std::vector<Index> column_of(enriched.spectrum.eigenvalues.size(), unmatched);
  for (Index j = 0; j < fine.size(); ++j) {
    if (may_be_inside(fine.values[j], fine_errors[j])) {
      result.largest_error = std::max(result.largest_error, fine_errors[j]);
      if (column_of[fine.entries[j]] == unmatched) {
        column_of[fine.entries[j]] = static_cast<Index>(result.enriched_wanted.size());
        result.enriched_wanted.push_back(fine.entries[j]);
      }
    }
  }
  const RealMatrix shares =
      dual_weighted_shares(result.solution.space, enriched, problem, result.enriched_wanted);
  const Eigen::VectorXd by_cell = shares.rowwise().sum();
  Eigen::VectorXd by_eigenvalue = shares.colwise().sum();
  for (double& share : by_eigenvalue) {
    share = Team::of(mesh).sum(share);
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
}

}  // namespace

Assessment solve_and_assess(const Mesh& mesh, const Problem& problem, const SolveOptions& options,
                            Scrutiny scrutiny) {
  const Stopwatch total;
  SolveOptions wider = scrutiny == Scrutiny::none ? options : widened(options);
  Assessment result{solve(mesh, problem, wider), {}, {}, {}, true, {}, {}, {}, 0, {}};
  rim::Result& spectrum = result.solution.spectrum;
  result.region = scrutiny == Scrutiny::none ? spectrum.region : wanted_region(options.search, spectrum);
  result.coarse_cells = find_coarse_cells(result.solution.space, problem, result.region);
  result.is_resolved = !Team::of(mesh).any(!result.coarse_cells.empty());

  if (scrutiny == Scrutiny::errors) {
    const Stopwatch watch;
    wider.extra_degree += enrichment;
    wider.eigenfunctions = true;
    wider.search.method = rim::Method::accelerated;
    wider.search.verification = rim::Verification::probe;
    wider.search.record_boxes = false;
    result.enriched = solve(mesh, problem, wider);
    if (!result.enriched->spectrum.complete) {
      spectrum.complete = false;
      spectrum.warnings.emplace_back("the search for the error estimate is incomplete");
    }
    estimate_errors(mesh, problem, options.search, result);
    result.solution.seconds.estimate = watch.seconds();
  }

  for (std::size_t i = 0; i < spectrum.eigenvalues.size(); ++i) {
    rim::Eigenvalue& eigenvalue = spectrum.eigenvalues[i];
    const double error = result.errors.empty() ? eigenvalue.error_bound : result.errors[i];
    const double doubt = std::max(error, options.search.resolution(eigenvalue.value));
    if (scrutiny == Scrutiny::none) {
      result.reported.push_back(i);
    } else if (result.region.distance(eigenvalue.value) <= doubt) {
      result.reported.push_back(i);
      result.largest_error = std::max(result.largest_error, error);
      eigenvalue.on_edge = options.search.count == 0 && rim::is_on_edge(result.region, eigenvalue.value,
                                                                        doubt, eigenvalue.value.imag() == 0);
    }
  }
  result.largest_error = Team::of(mesh).max(result.largest_error);  // one verdict, whatever the rounding
  result.solution.seconds.total = total.seconds();
  return result;
}

}  // namespace steklov
