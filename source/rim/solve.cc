#include <rim/solve.h>

#include <algorithm>

#include "rim/far_eigenvalues.h"
#include "rim/search/neighbours.h"
#include "rim/search/plain_search.h"
#include "rim/search/rightmost.h"
#include "rim/search/sightings.h"
#include "rim/support/text_file.h"
#include "rim/verification/polish.h"
#include "rim/verification/verdict.h"
#include "rim/verification/verification.h"

namespace rim {
namespace {

/// The region with a rim around it, so that eigenvalues on its edge lie inside. Empty if a real spectrum
/// cannot meet it.
std::optional<Region> search_area(const Problem& problem, Region region) {
  const double farthest = std::abs(region.center()) + region.diameter() / 2;
  const double margin =
      std::max(2 * problem.settings().resolution(farthest), 1e-11 * problem.scale_at(farthest));
  if (problem.traits().real_spectrum) {
    if (region.im_min > margin || region.im_max < -margin) {
      return std::nullopt;
    }
    region.im_min = region.im_max = 0;
  }
  // The margin of each side follows the size of the numbers on it.
  const auto beyond = [&](double end, double across) {
    const Complex nearest(end, across);
    return std::max(4 * problem.settings().resolution(nearest), 1e-11 * problem.scale_at(nearest));
  };
  const double re_size = std::max(std::abs(region.re_min), std::abs(region.re_max));
  const double im_size = std::max(std::abs(region.im_min), std::abs(region.im_max));
  return Region{
      region.re_min - beyond(region.re_min, im_size), region.re_max + beyond(region.re_max, im_size),
      region.im_min - beyond(region.im_min, re_size), region.im_max + beyond(region.im_max, re_size)};
}

/// Puts the published method's answer, the centre of its box, in place of each polished value it agrees with.
void adopt_plain_values(const Problem& problem, const PlainOutcome& plain, Result& result) {
  if (!plain.reached_precision) {
    result.warnings.emplace_back(
        "the plain method drowned in rounding noise before it reached the precision");
  }
  for (Eigenvalue& eigenvalue : result.eigenvalues) {
    const double resolution = problem.settings().resolution(eigenvalue.value);
    const auto box = std::find_if(plain.boxes.begin(), plain.boxes.end(), [&](const Region& candidate) {
      return candidate.distance(eigenvalue.value) <= std::max(resolution, eigenvalue.error_bound);
    });
    if (box == plain.boxes.end()) {
      result.warnings.push_back(text("the plain method missed the eigenvalue ",
                                     describe(eigenvalue.value, problem.settings()), "; the probe found it"));
      continue;
    }
    const Complex center = problem.traits().real_spectrum ? box->center().real() : box->center();
    const double offset = std::abs(center - eigenvalue.value);
    if (eigenvalue.error_bound + offset <= resolution) {
      eigenvalue.value = center;
      eigenvalue.error_bound += offset;
    }
  }
}

std::optional<Complex> nearest_found(const Problem& problem, const PartialSchur& found,
                                     const Region& region) {
  std::optional<Complex> nearest;
  for (Index i = 0; i < found.count(); ++i) {
    if (!nearest || region.distance(found.value(i)) < region.distance(*nearest)) {
      nearest = problem.traits().real_spectrum ? found.value(i).real() : found.value(i);
    }
  }
  return nearest;
}

}  // namespace

unsigned Result::count() const {
  unsigned sum = 0;
  for (const Eigenvalue& eigenvalue : eigenvalues) {
    sum += eigenvalue.multiplicity * eigenvalue.repeats;
  }
  return sum;
}

Findings search_pencil(const Pencil& pencil, const Settings& settings, Scope scope) {
  validate(settings);
  Problem problem(pencil, settings);
  Findings findings;
  Result& result = findings.result;
  result.region = settings.region;
  if (problem.norm_b() == 0) {  // every eigenvalue is infinite
    problem.require_regular();
    return findings;
  }

  if (scope == Scope::whole && settings.count == 0) {
    const BoundedRegion bounded = bound_region(problem);
    result.region = bounded.region;
    findings.search_radius = bounded.search_radius;
  }
  AcceleratedSearch search(problem);
  std::optional<Region> area = search_area(problem, result.region);
  if (settings.count > 0) {
    const RightmostOutcome outcome =
        search_rightmost(problem, search, settings.count,
                         scope == Scope::subregion ? std::optional(settings.region) : std::nullopt);
    result.region = outcome.region;
    result.unresolved = outcome.unresolved;
    area = search_area(problem, outcome.region);
    findings.search_radius = outcome.search_radius;
  }
  std::optional<PlainOutcome> plain;
  if (settings.method == Method::plain && area) {
    plain = plain_search(problem, *area);
  }
  // After the plain method this supplies multiplicities and vectors, and is the probe.
  if (settings.count == 0 && area) {
    result.unresolved = search.clear(*area);
  }
  if (settings.count == 0 && area && settings.neighbours_of && scope == Scope::whole) {
    const Boxes open = search_to_neighbours(problem, search, result.region);
    result.unresolved.insert(result.unresolved.end(), open.begin(), open.end());
    area = search_area(problem, result.region);
  }
  if (area) {
    const Boxes open = clear_error_discs(problem, search, *area);
    result.unresolved.insert(result.unresolved.end(), open.begin(), open.end());
  }
  std::optional<long>& missing = findings.missing;
  if (settings.verification == Verification::determinant) {
    const DeterminantVerdict verdict = verify_by_determinant(problem, search, area.value_or(result.region));
    missing = verdict.missing;
    result.unresolved.insert(result.unresolved.end(), verdict.disputed.begin(), verdict.disputed.end());
    if (missing != 0) {
      result.warnings.push_back(missing
                                    ? text("the determinant's count differs from the search's by ", *missing)
                                    : "the phase of the determinant could not be followed");
    }
  }

  result.eigenvalues = polish(problem, search.found(), form_clusters(problem, search), result.region);
  if (scope == Scope::whole && settings.count == 0) {
    result.seen_to_the_right = seen_to_the_right(problem, search, result.region);
  }
  if (plain) {
    adopt_plain_values(problem, *plain, result);
  }
  if (scope == Scope::whole && settings.count == 0 && result.eigenvalues.empty()) {
    search.explore(result.region.grown(1e-3 * problem.scale_at(0)), 2);
    result.nearest = nearest_found(problem, search.found(), result.region);
  }
  // The probe speaks for the solves. If they disagree with the products, it has said nothing about the
  // pencil.
  if (std::any_of(result.eigenvalues.begin(), result.eigenvalues.end(),
                  [](const Eigenvalue& eigenvalue) { return !(eigenvalue.residual < 1e-6); })) {
    result.warnings.emplace_back(
        "an eigenpair has a large residual: the shifted solves are not accurate enough");
    result.unresolved = {result.region};
  }
  problem.write_tally(result);
  return findings;
}

Result solve(const Pencil& pencil, const Settings& settings) {
  const auto search = [&](const Settings& subregion, double rho) {
    return search_with_massless_scaled(pencil, subregion, rho);
  };
  return conclude(widen_search_radius(search_pencil(pencil, settings), settings, search), settings);
}

}  // namespace rim
