#include "rim/search/neighbours.h"

#include <algorithm>
#include <limits>

#include "rim/search/rightmost.h"

namespace rim {
namespace {

/// The real parts of the values found at the heights of the region, times `side`, that exceed `end`;
/// ascending.
std::vector<double> parts_beyond(const Problem& problem, const PartialSchur& found, const Region& region,
                                 double side, double end) {
  std::vector<double> parts;
  for (Index i = 0; i < found.count(); ++i) {
    const Complex value = found.value(i);
    const bool is_level =
        problem.traits().real_spectrum || (value.imag() >= region.im_min && value.imag() <= region.im_max);
    if (is_level && side * value.real() > end) {
      parts.push_back(side * value.real());
    }
  }
  std::sort(parts.begin(), parts.end());
  return parts;
}

}  // namespace

Boxes search_to_neighbours(Problem& problem, AcceleratedSearch& search, Region& region) {
  const Settings& settings = problem.settings();
  const Region& inner = *settings.neighbours_of;
  Boxes unresolved;
  const auto clear = [&](double left, double right, const std::function<double()>& left_limit) {
    Region strip{left, right, region.im_min, region.im_max};
    if (problem.traits().real_spectrum) {
      strip.im_min = strip.im_max = 0;
    }
    const Boxes open = search.clear(strip.grown(1e-9 * problem.scale_at(0)), left_limit);
    unresolved.insert(unresolved.end(), open.begin(), open.end());
  };
  // The search ends behind the second value on the left, so that the first is not at its very edge.
  const auto left_limit = [&] {
    const std::vector<double> parts = parts_beyond(problem, search.found(), region, -1, -inner.re_min);
    const auto second = std::find_if(parts.begin(), parts.end(), [&](double part) {
      return part - parts[0] >
             Settings::near_tie * std::abs(parts[0] + settings.origin.real()) + 4 * settings.resolution(part);
    });
    return second == parts.end()
               ? -std::numeric_limits<double>::infinity()
               : -*second - 4 * settings.resolution(*second) - 1e-9 * problem.scale_at(*second);
  };
  const double farthest = first_search_radius * problem.scale_at(0);
  for (double step = inner.re_min - region.re_min;
       left_limit() < region.re_min && region.re_min > -farthest && step > 0; step *= 4) {
    clear(std::max(region.re_min - step, left_limit()), region.re_min, left_limit);
    region.re_min = std::max(region.re_min - step, left_limit());
  }
  // Only values on their way to a pole lie far to the right of 0, and they say nothing of the mesh.
  const auto has_right_neighbour = [&] {
    const std::vector<double> parts = parts_beyond(problem, search.found(), region, 1, inner.re_max);
    return !parts.empty() && parts[0] + (parts[0] - inner.re_max) / 4 < region.re_max;
  };
  const double last = std::abs(inner.re_max) + 2 * settings.unit;
  for (double step = region.re_max - inner.re_max; !has_right_neighbour() && region.re_max < last && step > 0;
       step *= 2) {
    clear(region.re_max, region.re_max + step, {});
    region.re_max += step;
  }
  return unresolved;
}

}  // namespace rim
