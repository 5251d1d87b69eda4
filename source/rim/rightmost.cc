#include "rim/rightmost.h"

#include <algorithm>
#include <utility>

namespace rim {

std::optional<double> spectral_bound(Problem& problem) {
  const Complex shift = 1e15 * problem.scale_at(0) * problem.random_direction();
  const auto factorization = problem.factorize(shift);
  if (!factorization) {
    return std::nullopt;
  }
  Matrix iterate = problem.random_vectors(2);
  double largest = 0;
  for (int step = 0; step < 8 && length(iterate) > 0; ++step) {
    iterate = shift * problem.solve(*factorization, problem.pencil().multiply_a(iterate / length(iterate)));
    if (!(length(iterate) < 1e-3 * std::abs(shift))) {
      return std::nullopt;
    }
    largest = std::max(largest, length(iterate));
  }
  return std::max(4 * largest, problem.scale_at(0));
}

RightmostOutcome search_rightmost(Problem& problem, AcceleratedSearch& search, Index count,
                                  const std::optional<Region>& within) {
  const PartialSchur& found = search.found();
  const std::optional<Region> enclosure = within ? within : problem.pencil().enclosure();
  std::optional<double> bound;
  auto radius = [&, is_known = false]() mutable {
    bound = std::exchange(is_known, true) ? bound : spectral_bound(problem);
    return bound.value_or(first_horizon * problem.scale_at(0));
  };

  // Any `count` eigenvalues bound the wanted ones from the left. Those near 0 are cheap, and are often the
  // ones.
  const double size = std::min(1.0, problem.scale_at(0)) * 4;
  for (Index before = -1;
       before < found.count() && found.count() < count && (!within || within->contains(0));) {
    before = found.count();
    search.explore(Region{-size, size, -size, size}, count - before);
  }
  const auto left_limit = [&] {
    std::vector<double> parts;
    for (Index i = 0; i < found.count(); ++i) {
      if (!within || within->contains(found.value(i))) {
        parts.push_back(found.value(i).real());
      }
    }
    if (static_cast<Index>(parts.size()) < count) {
      return within ? within->re_min : -radius();
    }
    std::nth_element(parts.begin(), parts.begin() + count - 1, parts.end(), std::greater<>());
    const double last = parts[count - 1];
    return last - std::max(4 * problem.settings().resolution(last), 1e-9 * problem.scale_at(last));
  };

  RightmostOutcome outcome;
  outcome.region = enclosure ? *enclosure : Region{0, radius(), -radius(), radius()};
  outcome.region.re_min = std::min(left_limit(), outcome.region.re_max);
  if (problem.traits().real_spectrum) {
    outcome.region.im_min = outcome.region.im_max = 0;
  }
  outcome.unresolved = search.clear(outcome.region.grown(1e-9 * problem.scale_at(0)), left_limit);
  outcome.region.re_min = std::min(left_limit(), outcome.region.re_max);
  if (!within && !bound && (!enclosure || found.count() < count)) {
    outcome.horizon = radius();
  }
  return outcome;
}

}  // namespace rim
