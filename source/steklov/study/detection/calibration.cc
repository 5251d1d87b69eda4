#include "steklov/study/detection/calibration.h"

#include <map>

#include "steklov/study/scattering/cylindrical_waves.h"

namespace steklov {
namespace {

using Measurement = ScatteringData::Sample;

struct LineSourceFit {
  LineSourceFit(const Vector& measured, const Vector& line_source)
      : strength(line_source.dot(measured) / line_source.squaredNorm()),
        square_misfit(measured.norm() > 0
                          ? (measured - strength * line_source).squaredNorm() / measured.squaredNorm()
                          : 1) {}

  Complex strength;
  double square_misfit;
};

/// How near the straight way from the source to the receiver comes to the centre.
double closest_approach(const Measurement& sample) {
  const Complex way = sample.receiver - sample.source;
  const double share = -(sample.source * std::conj(way)).real() / std::norm(way);
  return std::abs(sample.source + std::clamp(share, 0.0, 1.0) * way);
}

/// Fits a line source to the first receivers: `count` of them, or more if the misfit does not grow.
LineSourceFit fit_in_beam(const Vector& measured, const Vector& line_source, Index count) {
  const auto fit_of = [&](Index first) {
    return LineSourceFit(measured.head(first), line_source.head(first));
  };
  const double at_first = fit_of(count).square_misfit;
  constexpr double by_chance = 3;  // three receivers measure the noise no better
  for (; count < measured.size(); count = std::min(2 * count, measured.size())) {
    if (fit_of(std::min(2 * count, measured.size())).square_misfit > by_chance * at_first) {
      break;
    }
  }
  return fit_of(count);
}

}  // namespace

Calibration calibrate(ScatteringData& data, double radius) {
  std::map<std::pair<double, double>, std::vector<Measurement>> by_source;
  for (const Measurement& sample : data.samples) {
    by_source[{sample.source.real(), sample.source.imag()}].push_back(sample);
  }
  data.samples.clear();
  data.is_raw = false;
  Calibration result;
  Eigen::Array3d squares = Eigen::Array3d::Zero();
  for (const auto& [place, own] : by_source) {
    std::vector<Measurement> lit;
    // A line source's field is infinite in its own place.
    std::copy_if(own.begin(), own.end(), std::back_inserter(lit), [&](const Measurement& sample) {
      return sample.incident != 0.0 && std::abs(sample.receiver - sample.source) > 1e-4 * radius;
    });
    if (lit.empty()) {
      ++result.dark_sources;
      continue;
    }
    std::stable_sort(lit.begin(), lit.end(), [](const Measurement& a, const Measurement& b) {
      return closest_approach(a) < closest_approach(b);
    });
    const auto count = static_cast<Index>(lit.size());
    const Vector measured = Vector::NullaryExpr(count, [&](Index i) { return lit[i].incident; });
    const Vector line_source = Vector::NullaryExpr(count, [&](Index i) {
      return Complex(0, 0.25) *
             Complex(hankel(0, data.wavenumber * std::abs(lit[i].receiver - lit[i].source))(0));
    });
    const Index behind = std::count_if(lit.begin(), lit.end(), [&](const Measurement& sample) {
      return closest_approach(sample) <= radius;
    });
    constexpr Index fewest = 3;  // with fewer, the misfit says nothing
    const LineSourceFit fit = fit_in_beam(measured, line_source, std::min(count, std::max(behind, fewest)));
    squares += Eigen::Array3d(fit.square_misfit, LineSourceFit(measured, line_source).square_misfit,
                              LineSourceFit(measured.conjugate(), line_source).square_misfit);
    for (const Measurement& sample : own) {
      data.samples.push_back({sample.source, sample.receiver, sample.value / fit.strength});
    }
  }
  squares /= std::max(1.0, static_cast<double>(by_source.size() - result.dark_sources));
  result.misfit = std::sqrt(squares[0]);
  result.misfit_of_all = std::sqrt(squares[1]);
  // With the wrong sign the phases part, and little of the field is explained.
  result.suggests_conjugate = squares[2] < 0.8 * squares[1] && squares[1] > 1e-3;
  return result;
}

}  // namespace steklov
