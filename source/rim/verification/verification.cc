#include "rim/verification/verification.h"

#include <algorithm>

#include "rim/verification/clusters.h"
#include "rim/verification/winding.h"

namespace rim {
namespace {

/// A contour a little outside the region that keeps clear of the found eigenvalues and their error discs.
Region contour_around(const Problem& problem, const AcceleratedSearch& search, const Region& region,
                      double widening) {
  const std::vector<Cluster> clusters = form_clusters(problem, search);
  double margin = std::max(region.diameter() / 64, 1e-8 * problem.scale_at(region.center())) * widening;
  for (int attempt = 0; attempt < 100; ++attempt, margin *= 1.3) {
    const bool clear = std::all_of(clusters.begin(), clusters.end(), [&](const Cluster& cluster) {
      const double noise = 8 * cluster.spread + 1e3 * cluster.error;
      return region.grown(margin).distance_to_edge(cluster.mean) > std::min(noise, problem.scale_at(0));
    });
    if (clear) {
      break;
    }
  }
  return region.grown(margin);
}

/// Narrows a box whose counts differ down to a few small ones.
Boxes locate(Problem& problem, const Region& box, const Vector& known) {
  Boxes disputed{box};
  for (int level = 0; level < 6 && disputed.size() <= 4; ++level) {
    Boxes finer;
    for (const Region& parent : disputed) {
      const auto [low, high] = parent.halves();
      for (const Region& half : {low, high}) {
        // The overlap keeps an eigenvalue on the cut off the contour.
        if (count_missing(problem, half.grown(half.diameter() / 100), known) != 0) {
          finer.push_back(half);
        }
      }
    }
    if (finer.empty()) {
      break;
    }
    disputed = std::move(finer);
  }
  return disputed;
}

}  // namespace

Boxes clear_error_discs(Problem& problem, AcceleratedSearch& search, const Region& area) {
  constexpr int most_passes = 4;
  Boxes searched{area};
  Boxes unresolved;
  for (int pass = 0; pass < most_passes && !problem.traits().real_spectrum; ++pass) {
    const Index before = search.found().count();
    for (const Cluster& cluster : form_clusters(problem, search)) {
      const Complex z = cluster.mean;
      const double doubt = cluster.error + cluster.spread;
      const double radius = std::min(4 * doubt, area.diameter() + 0.1 * problem.scale_at(z));
      const bool is_covered = std::any_of(searched.begin(), searched.end(), [&](const Region& box) {
        return box.contains(z) && box.distance_to_edge(z) >= radius;
      });
      if (doubt > problem.settings().resolution(z) && area.distance(z) <= radius && !is_covered) {
        searched.push_back(Region{z.real(), z.real(), z.imag(), z.imag()}.grown(2 * radius));
        const Boxes open = search.clear(searched.back());
        unresolved.insert(unresolved.end(), open.begin(), open.end());
      }
    }
    if (search.found().count() == before) {
      break;
    }
  }
  return unresolved;
}

DeterminantVerdict verify_by_determinant(Problem& problem, AcceleratedSearch& search, const Region& region) {
  constexpr int most_searches = 5;
  double widening = 1;
  for (int attempt = 0;; ++attempt) {
    const Region contour = contour_around(problem, search, region, widening);
    const Vector known = search.found().triangle().diagonal();
    const std::optional<long> missing = count_missing(problem, contour, known);
    if (missing == 0) {
      return {missing, {}};
    }
    if (attempt == most_searches) {
      return {missing, missing ? locate(problem, contour, known) : Boxes{contour}};
    }
    // If the phase was lost, the contour runs through rounding noise or an unknown eigenvalue: move it out.
    const bool is_tiny = contour.diameter() < 0.01 * problem.scale_at(region.center());
    widening *= missing ? 1 : is_tiny ? 16 : 2;
    search.clear(contour);
  }
}

}  // namespace rim
