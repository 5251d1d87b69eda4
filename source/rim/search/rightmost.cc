#include "rim/search/rightmost.h"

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

BoundedRegion bound_region(Problem& problem) {
  const Settings& settings = problem.settings();
  const bool is_real = problem.traits().real_spectrum;
  if (!settings.any_real_part) {
    if (!settings.any_imaginary_part || is_real) {
      return {settings.region_within({}), std::nullopt};
    }
    if (const std::optional<Region> enclosure = problem.pencil().enclosure()) {
      return {settings.region_within(*enclosure), std::nullopt};
    }
    if (const std::optional<Wedge> wedge = problem.pencil().wedge()) {
      const double opening = wedge->slope * std::max(0.0, wedge->tip - settings.region.re_min);
      return {settings.region_within({0, 0, wedge->height - opening, wedge->height + opening}), std::nullopt};
    }
  }
  const std::optional<double> bound = spectral_bound(problem);
  const double radius = bound.value_or(first_search_radius * problem.scale_at(0));
  return {settings.region_within(Region().grown(radius)), bound ? std::nullopt : std::optional(radius)};
}

RightmostOutcome search_rightmost(Problem& problem, AcceleratedSearch& search, Index count,
                                  const std::optional<Region>& within) {
  const PartialSchur& found = search.found();
  std::optional<Region> enclosure = within ? within : problem.settings().enclosure;
  if (!enclosure) {
    enclosure = problem.pencil().enclosure();
  }
  const std::optional<Wedge> wedge = enclosure ? std::nullopt : problem.pencil().wedge();
  if (wedge) {
    enclosure = Region{0, wedge->tip, 0, 0};
  }
  std::optional<double> bound;
  auto radius = [&, is_known = false]() mutable {
    if (!std::exchange(is_known, true)) {
      bound = spectral_bound(problem);
    }
    return bound.value_or(first_search_radius * problem.scale_at(0));
  };

  // Any `count` eigenvalues bound the wanted ones from the left.
  const auto proven_limit = [&]() -> std::optional<double> {
    std::vector<double> parts;
    for (Index i = 0; i < found.count(); ++i) {
      if (!within || within->contains(found.value(i))) {
        parts.push_back(found.value(i).real());
      }
    }
    if (static_cast<Index>(parts.size()) < count) {
      return std::nullopt;
    }
    std::nth_element(parts.begin(), parts.begin() + count - 1, parts.end(), std::greater<>());
    const double last = parts[count - 1];
    return last - std::max({4 * problem.settings().resolution(last), problem.settings().tie_width(last),
                            1e-9 * problem.scale_at(last)});
  };
  const auto left_limit = [&] {
    const std::optional<double> limit = proven_limit();
    return limit ? *limit : within ? within->re_min : -radius();
  };

  RightmostOutcome outcome;
  outcome.region = enclosure ? *enclosure : Region{0, radius(), -radius(), radius()};
  if (problem.traits().real_spectrum) {
    outcome.region.im_min = outcome.region.im_max = 0;
  }
  // The region is cleared in strips from the right.
  double cleared_to = outcome.region.re_max;
  bool has_begun = false;
  const auto clear_up_to = [&](double left) {
    if (std::exchange(has_begun, true) && left >= cleared_to) {
      return;
    }
    if (wedge && !problem.traits().real_spectrum) {
      const double opening = wedge->slope * std::max(0.0, wedge->tip - left);
      outcome.region.im_max = wedge->height + opening;
      outcome.region.im_min = wedge->height - opening;
    }
    const Region strip{std::min(left, cleared_to), cleared_to, outcome.region.im_min, outcome.region.im_max};
    const Boxes open = search.clear(
        strip.grown(1e-9 * problem.scale_at(0)),
        [&] { return proven_limit().value_or(-std::numeric_limits<double>::infinity()); },
        problem.settings().expected_left_end ? count : 0);
    outcome.unresolved.insert(outcome.unresolved.end(), open.begin(), open.end());
    cleared_to = strip.re_min;
  };
  const Complex origin = problem.settings().origin;
  if (const std::optional<double> expected = problem.settings().expected_left_end; expected && !within) {
    constexpr int guesses = 4;
    const double width = std::abs(*expected - origin.real());
    clear_up_to(*expected);
    // If only a few are missing, the others show how densely they lie. Twice that width holds them.
    if (const Index missing = count - found.count() + 2; !proven_limit() && 4 * missing < found.count()) {
      clear_up_to(*expected - 2 * width * static_cast<double>(missing) / static_cast<double>(found.count()));
    }
    for (int guess = 1; guess < guesses && !proven_limit(); ++guess) {
      const double step = std::max(width / 2, std::min(std::abs(outcome.region.re_max - *expected) / 8,
                                                       4 * width + problem.settings().unit));
      clear_up_to(*expected - step * (std::exp2(guess * guess) - 1));
    }
  }
  // The eigenvalues near the origin are cheap, and are often the wanted ones.
  const double size = std::min(problem.settings().unit, problem.scale_at(0)) * 4;
  for (Index before = -1;
       before < found.count() && found.count() < count && (!within || within->contains(origin));) {
    before = found.count();
    search.explore(Region{origin.real(), origin.real(), origin.imag(), origin.imag()}.grown(size),
                   count - before);
  }
  clear_up_to(left_limit());
  outcome.region.re_min = std::min(left_limit(), outcome.region.re_max);
  if (!within && !bound && (!enclosure || found.count() < count)) {
    outcome.search_radius = radius();
  }
  return outcome;
}

}  // namespace rim
