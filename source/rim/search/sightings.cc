#include "rim/search/sightings.h"

#include <algorithm>

#include "rim/search/subspace.h"

namespace rim {

std::vector<Complex> seen_to_the_right(const Problem& problem, const AcceleratedSearch& search,
                                       const Region& region) {
  constexpr double settled = 1e-3;
  std::vector<Complex> seen;
  const auto note = [&](Complex value, double doubt) {
    const auto is_same = [&](Complex other) {
      return std::abs(other - value) <= doubt + settled * std::abs(value);
    };
    // Far beyond the pencil's scale, rounding makes finite values of infinite ones.
    if (value.real() - doubt > region.re_max + 10 * problem.settings().resolution(value) &&
        std::abs(value - region.center()) < region.diameter() + 30 * problem.scale_at(0) &&
        std::none_of(seen.begin(), seen.end(), is_same)) {
      seen.push_back(problem.traits().real_spectrum ? value.real() : value);
    }
  };
  for (Index i = 0; i < search.found().count(); ++i) {
    note(search.found().value(i), 0);
  }
  for (const Probe& probe : search.probes()) {
    const ReducedModel& model = probe.model;
    for (Index i = 0; i < model.size(); ++i) {
      if (const Complex value = model.ritz_value(i); value.real() > region.re_max) {
        const Matrix vector = product(model.schur.rotation, Subspace(model.schur.triangle, {i}).right);
        const double share = length(model.overflow * vector) / std::abs(model.schur.triangle(i, i));
        if (share < settled) {
          note(value, share * std::abs(value - model.shift));
        }
      }
    }
  }
  std::sort(seen.begin(), seen.end(), [](Complex a, Complex b) { return a.real() < b.real(); });
  return seen;
}

}  // namespace rim
