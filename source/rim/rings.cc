#include "rim/rings.h"

#include <algorithm>

namespace rim {
namespace {

/// In a ring this wide, balanced for its middle, rounding costs two digits at either end.
constexpr double ring_ratio = 1e4;

std::optional<Region> intersection(const Region& a, const Region& b) {
  const Region both{std::max(a.re_min, b.re_min), std::min(a.re_max, b.re_max), std::max(a.im_min, b.im_min),
                    std::min(a.im_max, b.im_max)};
  return both.width() >= 0 && both.height() >= 0 ? std::optional(both) : std::nullopt;
}

/// Nothing to the left of this can be among the `count` rightmost eigenvalues.
double left_limit(std::vector<Eigenvalue>& eigenvalues, const Settings& settings) {
  sort_by_real_part(settings, eigenvalues);
  unsigned seen = 0;
  for (const Eigenvalue& eigenvalue : eigenvalues) {
    seen += eigenvalue.multiplicity;
    if (settings.count > 0 && seen >= settings.count) {
      return eigenvalue.value.real() -
             std::max(4 * settings.resolution(eigenvalue.value), eigenvalue.error_bound);
    }
  }
  return -std::numeric_limits<double>::infinity();
}

/// A value on a cut between two subregions may have been found from both sides. The cuts are the square of
/// the inner half width, and its upright sides continued to the outer one.
bool is_on_cut(const Eigenvalue& eigenvalue, double inner, double outer, const Settings& settings) {
  const double doubt = std::max(settings.resolution(eigenvalue.value), eigenvalue.error_bound);
  const double across = std::abs(eigenvalue.value.real()) - inner;
  const double height = std::abs(eigenvalue.value.imag());
  return (std::abs(across) <= doubt && height <= outer + doubt) ||
         (across < 0 && std::abs(height - inner) <= doubt);
}

template <typename Item>
void append(std::vector<Item>& all, std::vector<Item>& more) {
  std::move(more.begin(), more.end(), std::back_inserter(all));
}

void merge(Findings& all, Findings subregion) {
  Result& sum = all.result;
  Result& part = subregion.result;
  append(sum.eigenvalues, part.eigenvalues);
  append(sum.unresolved, part.unresolved);
  append(sum.warnings, part.warnings);
  append(sum.boxes, part.boxes);
  add_work(sum.statistics, part.statistics);
  if (subregion.missing) {
    all.missing = all.missing.value_or(0) + *subregion.missing;
  }
}

}  // namespace

std::optional<Region> within_square(const Region& region, double half_width) {
  return intersection(region, Region().grown(half_width));
}

double outer_half_width(const Region& region) {
  return std::max({-region.re_min, region.re_max, -region.im_min, region.im_max});
}

Findings within_core(Findings findings, double radius) {
  const Region square = Region().grown(radius);
  std::vector<Eigenvalue>& found = findings.result.eigenvalues;
  found.erase(std::remove_if(found.begin(), found.end(),
                             [&](const Eigenvalue& e) { return !square.contains(e.value); }),
              found.end());
  return findings;
}

Findings search_rings(Findings core, double radius, const Region& region, const Settings& settings,
                      const SearchAtSize& search) {
  Findings all = std::move(core);
  // The spectrum is known to be real.
  const bool is_flat = settings.count > 0 && all.result.region.height() == 0;
  Region& wanted = all.result.region = is_flat ? Region{region.re_min, region.re_max, 0, 0} : region;
  std::vector<double> cuts{radius};
  while (cuts.back() < outer_half_width(region)) {
    cuts.push_back(std::min(ring_ratio * cuts.back(), outer_half_width(region)));
  }
  const auto search_subregion = [&](const Region& side, double rho, unsigned count) {
    wanted.re_min = std::max(wanted.re_min, left_limit(all.result.eigenvalues, settings));
    if (const std::optional<Region> subregion = intersection(wanted, side)) {
      Settings of_subregion = settings;
      of_subregion.region = *subregion;
      of_subregion.count = count;
      merge(all, search(of_subregion, rho));
    }
  };
  // The right sides come first, from the outside in: what they hold of a count spares the rest.
  for (std::size_t i = cuts.size() - 1; i > 0; --i) {
    search_subregion({cuts[i - 1], cuts[i], -cuts[i], cuts[i]}, std::sqrt(cuts[i - 1] * cuts[i]),
                     settings.count);
  }
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const double inner = cuts[i - 1];
    const double outer = cuts[i];
    search_subregion({-inner, inner, inner, outer}, std::sqrt(inner * outer), 0);
    search_subregion({-inner, inner, -outer, -inner}, std::sqrt(inner * outer), 0);
    search_subregion({-outer, -inner, -outer, outer}, std::sqrt(inner * outer), settings.count);
  }
  wanted.re_min = std::max(wanted.re_min, left_limit(all.result.eigenvalues, settings));
  for (const Eigenvalue& eigenvalue : all.result.eigenvalues) {
    const auto is_on_this = [&](double inner, double outer) {
      return is_on_cut(eigenvalue, inner, outer, settings);
    };
    if (std::adjacent_find(cuts.begin(), cuts.end(), is_on_this) != cuts.end()) {
      all.result.unresolved.push_back(error_box(eigenvalue));
    }
  }
  if (!all.result.eigenvalues.empty()) {
    all.result.nearest.reset();
  }
  return all;
}

}  // namespace rim
