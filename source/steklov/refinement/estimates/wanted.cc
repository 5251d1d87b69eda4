#include "steklov/refinement/estimates/wanted.h"

#include "steklov/equation/preparation.h"
#include "steklov/refinement/estimates/matching.h"

namespace steklov {

/// A mesh with no coarse cells has eigenvalues that are off by a tenth at most, so the rim is wider than
/// that.
SolveOptions widened(SolveOptions options, const Problem& problem, unsigned dimension) {
  rim::Region& region = options.search.region;
  const rim::Region wanted = region;
  const double height = std::max(std::abs(region.im_min), std::abs(region.im_max));
  const auto rim_at = [&](double end) {
    // Where eigenvalues cluster at an origin, the mesh has a skin, and places them far better.
    const Complex origin = options.search.origin;
    const double from_origin = std::max(std::abs(end - origin.real()), 0.004 * std::abs(origin));
    return 0.25 *
           std::max(origin == 0.0 ? std::max(std::abs(end), height) : std::min(from_origin, std::abs(origin)),
                    options.search.unit);
  };
  // A search that goes on to the neighbours needs no rim that is much wider than the range. Far down the
  // spectrum it would hold hundreds of values.
  const auto rim_beside = [&](double end) {
    constexpr double least_share = 0.02;
    return options.search.neighbours_of ? std::clamp(wanted.width(), least_share * rim_at(end), rim_at(end))
                                        : rim_at(end);
  };
  const double left = rim_beside(region.re_min);
  const double right = rim_beside(region.re_max);
  const double across = rim_at(options.search.origin.real());
  region = {region.re_min - left, region.re_max + right, region.im_min - across, region.im_max + across};
  if (options.search.neighbours_of) {  // most eigenvalues lie near the real axis, or near the origin's height
    region.im_min = std::min({region.im_min, -across, options.search.origin.imag() - across});
    region.im_max = std::max({region.im_max, across, options.search.origin.imag() + across});
  }
  // Eigenvalues accumulate at 0 in some problems, and along the real axis in all.
  const bool has_small_family = traits_of(problem, dimension).accumulates_at_zero;
  if (has_small_family || options.search.any_real_part) {
    const double margin = wanted.distance(0) / 4;
    const auto keep_off_zero = [&](double wanted_low, double wanted_high, double& low, double& high) {
      if (wanted_low >= margin) {
        low = std::max(low, wanted_low - margin);
      } else if (wanted_high <= -margin) {
        high = std::min(high, wanted_high + margin);
      }
    };
    keep_off_zero(wanted.re_min, wanted.re_max, region.re_min, region.re_max);
    keep_off_zero(wanted.im_min, wanted.im_max, region.im_min, region.im_max);
  }
  if (options.search.count > 0) {
    options.search.spare = 4;  // two pairs of values show what follows the count
    options.search.count += options.search.spare;
  }
  return options;
}

void ask_for_neighbours(const Problem& problem, unsigned dimension, rim::Settings& search) {
  if (search.count == 0 && !search.any_real_part && !traits_of(problem, dimension).accumulates_at_zero) {
    search.neighbours_of = search.region;
  }
}

void find_neighbours(const rim::Settings& settings, Assessment& assessment) {
  if (!settings.neighbours_of) {
    return;
  }
  const rim::Region& region = assessment.region;
  const rim::Result& spectrum = assessment.solution.spectrum;
  std::optional<double> left;
  std::optional<double> right;
  assessment.is_empty = true;
  for (const rim::Eigenvalue& found : spectrum.eigenvalues) {  // by falling real part
    const double slack = 2 * std::max(found.error_bound, settings.resolution(found.value));
    if (found.value.real() > region.re_max + slack) {
      right = found.value.real() + slack;
    } else if (found.value.real() < region.re_min - slack && !left) {
      left = found.value.real() - slack;
    }
    assessment.is_empty = assessment.is_empty && region.distance(found.value) > slack;
  }
  assessment.watched = {left.value_or(region.re_min), right.value_or(region.re_max), spectrum.region.im_min,
                        spectrum.region.im_max};
}

rim::Region wanted_region(const rim::Settings& settings, const rim::Result& wider_spectrum) {
  if (settings.count == 0) {
    rim::Region region = settings.region_within(wider_spectrum.region);
    if (settings.any_real_part) {
      region.re_min = std::min(0.0, region.re_max);
      for (const rim::Eigenvalue& found : wider_spectrum.eigenvalues) {
        region.re_min = std::min(region.re_min, found.value.real() - settings.unit);
      }
    }
    return region;
  }
  rim::Region region = wider_spectrum.region;
  const Copies copies(wider_spectrum, settings.unit);
  if (settings.count <= copies.values.size()) {
    region.re_min = copies.values[settings.count - 1].real();
  }
  return region;
}

}  // namespace steklov
