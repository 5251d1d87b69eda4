#include "rim/verification/winding.h"

#include <rim/error.h>

#include <array>

#include "rim/support/linear_algebra.h"

namespace rim {
namespace {

/// log f and its derivative at a point of the contour.
struct Sample {
  Complex point;
  Complex logarithm;
  Complex slope;
};

/// Moves the imaginary part into [−π, π].
Complex principal(Complex logarithm) {
  return {logarithm.real(), std::remainder(logarithm.imag(), 2 * pi)};
}

class Sampler {
 public:
  Sampler(Problem& problem, const Vector& known) : problem_(problem), known_(known) {}

  /// Samples each point, with a difference quotient over the matching step.
  std::vector<Sample> sample(const std::vector<Complex>& points, const std::vector<Complex>& steps) const {
    std::vector<Complex> values(2 * points.size());
    problem_.for_each_shift(values.size(), [&](std::size_t i) {
      values[i] = logarithm(i % 2 == 0 ? points[i / 2] : points[i / 2] + steps[i / 2]);
    });
    std::vector<Sample> samples;
    for (std::size_t i = 0; i < points.size(); ++i) {
      samples.push_back({points[i], values[2 * i], principal(values[2 * i + 1] - values[2 * i]) / steps[i]});
    }
    return samples;
  }

 private:
  Complex logarithm(Complex z) const {
    const auto factorization = problem_.factorize(z);
    if (!factorization) {
      return std::numeric_limits<double>::quiet_NaN();
    }
    const std::optional<Complex> determinant = factorization->log_determinant();
    if (!determinant) {
      throw InputError("verification by determinant needs a factorization that gives log_determinant()");
    }
    return *determinant - (z - known_.array()).log().sum();
  }

  Problem& problem_;
  const Vector& known_;
};

/// The change of phase along a segment, if the slopes at its ends confirm it. A zero near the segment would
/// make the slopes differ by 4/length or more.
std::optional<double> phase_change(const Sample& from, const Sample& to) {
  const Complex length = to.point - from.point;
  const Complex predicted = 0.5 * (from.slope + to.slope) * length;
  const Complex surprise = principal(to.logarithm - from.logarithm - predicted);
  if (std::abs(surprise) < 0.3 && std::abs((to.slope - from.slope) * length) < 2) {
    return (predicted + surprise).imag();
  }
  return std::nullopt;
}

}  // namespace

std::optional<long> count_missing(Problem& problem, const Region& contour, const Vector& known) {
  const std::size_t most_segments = 256 + 4 * known.size();
  constexpr int most_levels = 48;
  constexpr double step_fraction = 1e-3;
  const Sampler sampler(problem, known);
  const std::vector<Complex> corners{{contour.re_min, contour.im_min},
                                     {contour.re_max, contour.im_min},
                                     {contour.re_max, contour.im_max},
                                     {contour.re_min, contour.im_max}};
  // Each segment gets slopes over steps in proportion to its own length, so both ends are sampled anew when
  // their old steps have become too long.
  struct Segment {
    Sample from;
    Sample to;
  };
  std::vector<Segment> segments;
  for (std::size_t side = 0; side < corners.size(); ++side) {
    segments.push_back({{corners[side], 0, 0}, {corners[(side + 1) % corners.size()], 0, 0}});
  }
  double phase = 0;
  for (int level = 0; !segments.empty(); ++level) {
    if (level > most_levels || segments.size() > most_segments) {
      return std::nullopt;
    }
    problem.report("determinant: " + std::to_string(segments.size()) + " segments of the contour to follow");
    const bool with_ends = level % 5 == 0;
    std::vector<Complex> points;
    std::vector<Complex> steps;
    for (const Segment& segment : segments) {
      const Complex step = step_fraction * (segment.to.point - segment.from.point);
      points.push_back(0.5 * (segment.from.point + segment.to.point));
      if (with_ends) {
        points.insert(points.end(), {segment.from.point, segment.to.point});
      }
      steps.resize(points.size(), step);
    }
    const std::vector<Sample> samples = sampler.sample(points, steps);
    std::vector<Segment> open;
    auto sample = samples.begin();
    for (Segment segment : segments) {
      const Sample middle = *sample++;
      if (with_ends) {
        segment = {sample[0], sample[1]};
        sample += 2;
      }
      for (const Segment& half : {Segment{segment.from, middle}, Segment{middle, segment.to}}) {
        if (const std::optional<double> change = phase_change(half.from, half.to)) {
          phase += *change;
        } else {
          open.push_back(half);
        }
      }
    }
    segments = std::move(open);
  }
  return std::lround(phase / (2 * pi));
}

}  // namespace rim
