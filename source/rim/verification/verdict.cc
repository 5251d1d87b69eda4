#include "rim/verification/verdict.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "rim/support/text_file.h"

namespace rim {
namespace {

/// Three leading digits must be sure.
constexpr double leading_digits = 1e-3;
/// A value that is this near the edge is on it for every purpose, whatever the precision asked for.
constexpr double hair = 1e-6;

/// The size against which a value's digits count. Like the precision it is absolute below the unit, unless
/// the whole region is smaller.
double size_of(Complex value, const Settings& settings, const Region& region) {
  return std::max(std::abs(value),
                  std::min(settings.unit, std::abs(region.center()) + region.diameter() / 2));
}

/// The error bound matters to the count if the value's error disc reaches across the end of the list.
bool blurs_the_edge(const Eigenvalue& eigenvalue, const Settings& settings, const Region& region) {
  const double marginal =
      std::min(hair * size_of(eigenvalue.value, settings, region), 0.01 * region.diameter());
  return eigenvalue.error_bound > std::max(10 * settings.resolution(eigenvalue.value), marginal);
}

/// Whether the bound is a hair beside the distance from the next listed value, as that of a null space is in
/// any units.
bool is_isolated(const Eigenvalue& eigenvalue, const std::vector<Eigenvalue>& all) {
  return all.size() > 1 && std::all_of(all.begin(), all.end(), [&](const Eigenvalue& other) {
           return &other == &eigenvalue ||
                  eigenvalue.error_bound < hair * std::abs(other.value - eigenvalue.value);
         });
}

/// 0 − z keeps zeros positive.
Complex as_shown(Complex z, const Settings& settings) {
  return settings.negates_in_warnings ? Complex(0, 0) - z : z;
}

void note_doubt(const Eigenvalue& eigenvalue, const std::string& consequence, const Settings& settings,
                Result& result) {
  result.warnings.push_back(text("the eigenvalue ", describe(eigenvalue.value, settings),
                                 " is known only to ", eigenvalue.error_bound, ", so ", consequence));
  result.unresolved.push_back(error_box(eigenvalue));
}

/// The entry with which the list holds so many eigenvalues, or its end.
std::vector<Eigenvalue>::iterator entry_at_count(std::vector<Eigenvalue>& eigenvalues, unsigned count) {
  unsigned seen = 0;
  return std::find_if(eigenvalues.begin(), eigenvalues.end(), [&](const Eigenvalue& eigenvalue) {
    seen += eigenvalue.multiplicity;
    return seen >= count;
  });
}

/// The real part below which values are spare.
double end_of_wanted(const Settings& settings, std::vector<Eigenvalue>& eigenvalues) {
  const auto last = entry_at_count(eigenvalues, settings.count - settings.spare);
  if (settings.count == 0 || settings.spare == 0 || last == eigenvalues.end()) {
    return -std::numeric_limits<double>::infinity();
  }
  return last->value.real() - last->error_bound - settings.tie_width(last->value);
}

/// Drops what follows the first `count` eigenvalues. A multiple eigenvalue stays whole, and so does a tie.
void keep_rightmost(const Settings& settings, Result& result) {
  std::vector<Eigenvalue>& eigenvalues = result.eigenvalues;
  for (Eigenvalue& eigenvalue : eigenvalues) {
    eigenvalue.on_edge = false;
  }
  if (const unsigned wanted = settings.count - settings.spare; result.count() < wanted) {
    result.warnings.push_back(text("asked for ", wanted, " eigenvalues, but found only ", result.count()));
  }
  const auto last = entry_at_count(eigenvalues, settings.count);
  if (last == eigenvalues.end()) {
    return;
  }
  const double limit = last->value.real() - settings.tie_width(last->value);
  const auto rest =
      std::find_if(last, eigenvalues.end(), [&](const Eigenvalue& e) { return e.value.real() < limit; });
  const double wanted_end = end_of_wanted(settings, eigenvalues);
  for (auto other = rest; other != eigenvalues.end(); ++other) {
    const Eigenvalue& rougher = other->error_bound > last->error_bound ? *other : *last;
    if (last->value.real() - other->value.real() <= last->error_bound + other->error_bound &&
        rougher.value.real() + rougher.error_bound >= wanted_end &&
        blurs_the_edge(rougher, settings, result.region)) {
      note_doubt(rougher,
                 text("it is not sure which eigenvalues are the ",
                      settings.negates_in_warnings ? "leftmost" : "rightmost"),
                 settings, result);
    }
  }
  eigenvalues.erase(rest, eigenvalues.end());
}

/// One warning for all boxes, which may be hundreds.
void note_unresolved(const Settings& settings, Result& result) {
  if (result.unresolved.empty()) {
    return;
  }
  const Region hull = std::accumulate(result.unresolved.begin(), result.unresolved.end(),
                                      result.unresolved[0], std::mem_fn(&Region::joined));
  Complex low = as_shown({hull.re_min, hull.im_min}, settings);
  Complex high = as_shown({hull.re_max, hull.im_max}, settings);
  if (settings.negates_in_warnings) {
    std::swap(low, high);
  }
  result.warnings.push_back(text("the search is incomplete in ",
                                 result.unresolved.size() > 1 ? "parts of " : "", "[", low.real(), ", ",
                                 high.real(), "] x [", low.imag(), ", ", high.imag(), "]"));
}

}  // namespace

std::string describe(Complex z, const Settings& settings) {
  z = as_shown(z, settings);
  return text(z.real(), z.imag() < 0 ? "-" : "+", std::abs(z.imag()), "i");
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

void add_work(Statistics& sum, const Statistics& more) {
  for (const auto tally :
       {&Statistics::factorizations, &Statistics::solves, &Statistics::boxes, &Statistics::found_by_probe}) {
    sum.*tally += more.*tally;
  }
}

Region error_box(const Eigenvalue& eigenvalue) {
  const Complex z = eigenvalue.value;
  return Region{z.real(), z.real(), z.imag(), z.imag()}.grown(eigenvalue.error_bound);
}

Result conclude(Findings findings, const Settings& settings) {
  Result result = std::move(findings.result);
  if (findings.search_radius) {
    result.warnings.push_back(text("B is singular, so the spectrum has no known bound: values beyond ",
                                   *findings.search_radius, " in size were taken as infinite"));
  }
  result.search_radius = findings.search_radius;
  sort_by_real_part(settings, result.eigenvalues);
  const double wanted_end = end_of_wanted(settings, result.eigenvalues);
  std::vector<Region>& unresolved = result.unresolved;
  unresolved.erase(std::remove_if(unresolved.begin(), unresolved.end(),
                                  [&](const Region& box) { return box.re_max < wanted_end; }),
                   unresolved.end());
  note_unresolved(settings, result);
  if (settings.count > 0) {
    keep_rightmost(settings, result);
  }
  if (findings.missing) {
    result.determinant_count = result.count() + *findings.missing;
  }
  // What lay to the right of one ring may have been found in the next.
  std::vector<Complex>& seen = result.seen_to_the_right;
  seen.erase(
      std::remove_if(seen.begin(), seen.end(), [&](Complex z) { return z.real() <= result.region.re_max; }),
      seen.end());
  std::vector<std::string> shortfalls;  // they come last, since a program may print only the first warnings
  for (const Eigenvalue& eigenvalue : result.eigenvalues) {
    if (eigenvalue.value.real() + eigenvalue.error_bound < wanted_end) {
      continue;
    }
    const double resolution = settings.resolution(eigenvalue.value);
    if (!(eigenvalue.error_bound <=
          std::max(2 * resolution, leading_digits * size_of(eigenvalue.value, settings, result.region)))) {
      note_doubt(eigenvalue,
                 eigenvalue.multiplicity > 1 ? "it may stand for several that lie apart"
                                             : "its leading digits are in doubt",
                 settings, result);
    } else if (eigenvalue.on_edge && blurs_the_edge(eigenvalue, settings, result.region) &&
               !is_isolated(eigenvalue, result.eigenvalues)) {
      note_doubt(eigenvalue, "it may lie on either side of the region's edge", settings, result);
    }
    if (eigenvalue.error_bound > std::max(resolution, settings.harmless_error)) {
      shortfalls.push_back(text("the precision is out of reach for the eigenvalue ",
                                describe(eigenvalue.value, settings), " (condition ", eigenvalue.condition,
                                ", multiplicity ", eigenvalue.multiplicity, "): it is known to ",
                                eigenvalue.error_bound));
    }
  }
  result.warnings.insert(result.warnings.end(), shortfalls.begin(), shortfalls.end());
  result.complete = result.unresolved.empty();
  return result;
}

}  // namespace rim
