#include <rim/solve.h>

#include <algorithm>

#include "rim/plain_search.h"
#include "rim/polish.h"
#include "rim/rightmost.h"
#include "rim/text_file.h"
#include "rim/verification.h"

namespace rim {
namespace {

std::string describe(Complex z) {
  return text(z.real(), z.imag() < 0 ? "-" : "+", std::abs(z.imag()), "i");
}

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
      result.warnings.push_back(text("the plain method missed the eigenvalue ", describe(eigenvalue.value),
                                     "; the probe found it"));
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

void sort_by_real_part(const Settings& settings, std::vector<Eigenvalue>& eigenvalues) {
  std::sort(eigenvalues.begin(), eigenvalues.end(),
            [](const Eigenvalue& a, const Eigenvalue& b) { return a.value.real() > b.value.real(); });
  // Rounding must not decide the order of a conjugate pair.
  for (auto first = eigenvalues.begin(); first != eigenvalues.end();) {
    const double limit = first->value.real() - settings.resolution(first->value) / 2;
    const auto last = std::find_if(first + 1, eigenvalues.end(),
                                   [&](const Eigenvalue& e) { return e.value.real() < limit; });
    std::sort(first, last,
              [](const Eigenvalue& a, const Eigenvalue& b) { return a.value.imag() > b.value.imag(); });
    first = last;
  }
}

/// Drops what follows the first `count` eigenvalues. A multiple eigenvalue stays whole, and so does a tie.
void keep_rightmost(const Settings& settings, Result& result) {
  std::vector<Eigenvalue>& eigenvalues = result.eigenvalues;
  unsigned seen = 0;
  const auto last = std::find_if(eigenvalues.begin(), eigenvalues.end(), [&](const Eigenvalue& eigenvalue) {
    seen += eigenvalue.multiplicity;
    return seen >= settings.count;
  });
  if (last == eigenvalues.end()) {
    result.warnings.push_back(text("asked for ", settings.count, " eigenvalues, but found only ", seen));
  } else {
    const double limit = last->value.real() - settings.resolution(last->value);
    eigenvalues.erase(
        std::find_if(last, eigenvalues.end(), [&](const Eigenvalue& e) { return e.value.real() < limit; }),
        eigenvalues.end());
  }
  for (Eigenvalue& eigenvalue : eigenvalues) {
    eigenvalue.on_edge = false;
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

void warn_of_doubts(const Settings& settings, Result& result) {
  for (const Eigenvalue& eigenvalue : result.eigenvalues) {
    if (eigenvalue.error_bound > settings.resolution(eigenvalue.value)) {
      result.warnings.push_back(text("the precision is out of reach for the eigenvalue ",
                                     describe(eigenvalue.value), " (condition ", eigenvalue.condition,
                                     ", multiplicity ", eigenvalue.multiplicity, "): it is known to ",
                                     eigenvalue.error_bound));
    }
  }
  for (const Region& box : result.unresolved) {
    result.warnings.push_back(text("the search is incomplete in [", box.re_min, ", ", box.re_max, "] x [",
                                   box.im_min, ", ", box.im_max, "]"));
  }
}

}  // namespace

unsigned Result::count() const {
  unsigned sum = 0;
  for (const Eigenvalue& eigenvalue : eigenvalues) {
    sum += eigenvalue.multiplicity;
  }
  return sum;
}

Result solve(const Pencil& pencil, const Settings& settings) {
  validate(settings);
  Problem problem(pencil, settings);
  Result result;
  result.region = settings.region;
  result.complete = true;
  if (problem.norm_b() == 0) {  // every eigenvalue is infinite
    problem.require_regular();
    return result;
  }

  AcceleratedSearch search(problem);
  std::optional<Region> area = search_area(problem, settings.region);
  if (settings.count > 0) {
    const RightmostOutcome outcome = search_rightmost(problem, search, settings.count);
    result.region = outcome.region;
    result.unresolved = outcome.unresolved;
    area = search_area(problem, outcome.region);
    if (outcome.is_truncated) {
      result.warnings.push_back(text("B is singular, so the spectrum has no known bound: values beyond ",
                                     outcome.region.re_max, " in size were taken as infinite"));
    }
  }
  std::optional<PlainOutcome> plain;
  if (settings.method == Method::plain && area) {
    plain = plain_search(problem, *area);
  }
  // After the plain method this supplies multiplicities and vectors, and is the probe.
  if (settings.count == 0 && area) {
    result.unresolved = search.clear(*area);
  }
  if (area) {
    const Boxes open = clear_error_discs(problem, search, *area);
    result.unresolved.insert(result.unresolved.end(), open.begin(), open.end());
  }
  std::optional<long> missing;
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
  if (plain) {
    adopt_plain_values(problem, *plain, result);
  }
  sort_by_real_part(settings, result.eigenvalues);
  if (settings.count > 0) {
    keep_rightmost(settings, result);
  } else if (result.eigenvalues.empty()) {
    search.explore(result.region.grown(1e-3 * problem.scale_at(0)), 2);
    result.nearest = nearest_found(problem, search.found(), result.region);
  }
  if (missing) {
    result.determinant_count = result.count() + *missing;
  }
  // The probe speaks for the solves. If they disagree with the products, it has said nothing about the
  // pencil.
  if (std::any_of(result.eigenvalues.begin(), result.eigenvalues.end(),
                  [](const Eigenvalue& eigenvalue) { return !(eigenvalue.residual < 1e-6); })) {
    result.warnings.emplace_back(
        "an eigenpair has a large residual: the shifted solves are not accurate enough");
    result.unresolved = {result.region};
  }
  result.complete = result.unresolved.empty();
  warn_of_doubts(settings, result);
  problem.write_tally(result);
  return result;
}

}  // namespace rim
