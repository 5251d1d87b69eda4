#include "steklov/study/detection/calibration.h"

#include <boost/math/tools/minima.hpp>
#include <map>

#include "steklov/study/detection/residual_patterns.h"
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

/// One source's incident field, with the receivers behind the disk first.
struct IncidentField {
  IncidentField(std::vector<Measurement> lit, double wavenumber, double radius) {
    std::stable_sort(lit.begin(), lit.end(), [](const Measurement& a, const Measurement& b) {
      return closest_approach(a) < closest_approach(b);
    });
    const auto count = static_cast<Index>(lit.size());
    measured = Vector::NullaryExpr(count, [&](Index i) { return lit[i].incident; });
    distances = Eigen::ArrayXd::NullaryExpr(
        count, [&](Index i) { return std::abs(lit[i].receiver - lit[i].source); });
    line_source = Vector::NullaryExpr(
        count, [&](Index i) { return Complex(0, 0.25) * Complex(hankel(0, wavenumber * distances[i])(0)); });
    receivers = Vector::NullaryExpr(count, [&](Index i) { return lit[i].receiver; });
    constexpr Index fewest = 3;  // with fewer, the misfit says nothing
    behind = std::max<Index>(fewest, std::count_if(lit.begin(), lit.end(), [&](const Measurement& sample) {
                               return closest_approach(sample) <= radius;
                             }));
  }

  /// The number of receivers in a beam that is so many times as wide as the disk's shadow.
  Index count_in(Index width) const { return std::min(width * behind, measured.size()); }
  LineSourceFit fit_in(Index width) const {
    return {measured.head(count_in(width)), line_source.head(count_in(width))};
  }

  Vector measured;
  Vector line_source;
  Vector receivers;
  Eigen::ArrayXd distances;
  Index behind;
};

/// The mean square misfit of all sources in a beam of this width. Each fit takes one degree of freedom.
double square_misfit_in(const std::vector<IncidentField>& fields, Index width) {
  double sum = 0;
  for (const IncidentField& field : fields) {
    const auto count = static_cast<double>(field.count_in(width));
    sum += std::min(1.0, field.fit_in(width).square_misfit * count / std::max(count - 1, 1.0));
  }
  return sum / static_cast<double>(fields.size());
}

/// The beam is widened while the misfit does not grow. All sources decide together, so noise does not end
/// that early.
Index width_of_beam(const std::vector<IncidentField>& fields) {
  constexpr double by_chance = 3;  // three receivers of one source measure the noise no better
  const double allowed = by_chance * square_misfit_in(fields, 1);
  Index width = 1;
  while (std::any_of(
             fields.begin(), fields.end(),
             [&](const IncidentField& field) { return field.count_in(width) < field.measured.size(); }) &&
         square_misfit_in(fields, 2 * width) <= allowed) {
    width *= 2;
  }
  return width;
}

double repeated_misfit_in(const std::vector<IncidentField>& fields, Index width) {
  std::vector<Complex> receivers;
  std::vector<Complex> distances;
  std::vector<Complex> residuals;
  const double step = 1e-4 * fields[0].distances[0];  // files round their coordinates
  for (const IncidentField& field : fields) {
    const Complex strength = field.fit_in(width).strength;
    for (Index i = 0; i < field.count_in(width); ++i) {
      receivers.push_back(field.receivers[i]);
      distances.emplace_back(std::round(field.distances[i] / step));
      residuals.push_back(field.measured[i] / (strength * field.line_source[i]) - 1.0);
    }
  }
  const Vector relative = Vector::Map(residuals.data(), static_cast<Index>(residuals.size()));
  const Vector ones = Vector::Ones(relative.size());
  const double misfit =
      std::max(shared_gain_error(receivers, ones, relative), shared_gain_error(distances, ones, relative));
  constexpr double rounding = 1e-5;  // of a file with six digits, which repeats as the fields do
  return misfit > rounding ? misfit : 0;
}

/// The wavenumber with which the phases grow with the distance, if that is clearly not the stated one. A beam
/// changes the phases far less than the amplitudes.
std::optional<double> wavenumber_of_phases(const std::vector<IncidentField>& fields, double stated) {
  const std::size_t count = std::min<std::size_t>(fields.size(), 4);  // a few sources are enough to show it
  const auto incoherence = [&](double k) {
    double coherence = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const Eigen::ArrayXcd measured = fields[i].measured;
      const Eigen::ArrayXcd phases = (Complex(0, -k) * fields[i].distances).exp();
      coherence += std::abs((measured.abs() * measured * phases).sum()) / measured.abs2().sum();
    }
    return 1 - coherence / static_cast<double>(count);
  };
  constexpr double notable = 0.01;  // the phases are off by 8°
  constexpr Index enough_receivers = 8;
  const double at_stated = incoherence(stated);
  if (at_stated < notable || fields[0].measured.size() < enough_receivers) {
    return std::nullopt;
  }
  // A step turns the farthest receiver's phase by a tenth of a radian against the nearest one's.
  constexpr double most_factor = 10;
  constexpr int most_steps = 20000;
  const double step = std::max(0.1 / (fields[0].distances.maxCoeff() - fields[0].distances.minCoeff()),
                               most_factor * stated / most_steps);
  double best = stated;
  double least = at_stated;
  for (int i = 1; i * step < most_factor * stated; ++i) {
    if (const double own = incoherence(i * step); own < least) {
      least = own;
      best = i * step;
    }
  }
  constexpr int bits = 16;
  best = boost::math::tools::brent_find_minima(incoherence, best - step, best + step, bits).first;
  // A ring that is a few percent wider than stated looks like a wrong k, and the calibration takes it out.
  // The phases in the beam of a measured horn have looked like a k that is 5% off.
  const Eigen::ArrayXd amplitudes = fields[0].measured.array().abs() / fields[0].line_source.array().abs();
  const bool has_beam = amplitudes.square().mean() > 1.05 * std::pow(amplitudes.mean(), 2);
  const bool is_far = std::abs(std::log(best / stated)) > (has_beam ? 0.2 : 0.03);
  return least < at_stated / 5 && is_far ? std::optional(best) : std::nullopt;
}

}  // namespace

double Calibration::systematic_misfit(double noise) const {
  const double by_noise = std::pow(noise / incident_size, 2) * (1 + 4 / std::sqrt(std::max(samples, 1.0)));
  return std::sqrt(std::max(repeated_misfit * repeated_misfit, misfit * misfit - by_noise));
}

Calibration calibrate(ScatteringData& data, double radius) {
  std::map<std::pair<double, double>, std::vector<Measurement>> by_source;
  for (const Measurement& sample : data.samples) {
    by_source[{sample.source.real(), sample.source.imag()}].push_back(sample);
  }
  data.samples.clear();
  data.is_raw = false;
  Calibration result;
  std::vector<IncidentField> fields;
  for (auto source = by_source.begin(); source != by_source.end();) {
    std::vector<Measurement> lit;
    // A line source's field is infinite in its own place.
    std::copy_if(source->second.begin(), source->second.end(), std::back_inserter(lit),
                 [&](const Measurement& sample) {
                   return sample.incident != 0.0 && std::abs(sample.receiver - sample.source) > 1e-4 * radius;
                 });
    if (lit.empty()) {
      ++result.dark_sources;
      source = by_source.erase(source);
    } else {
      fields.emplace_back(std::move(lit), data.wavenumber, radius);
      ++source;
    }
  }
  if (fields.empty()) {
    return result;
  }
  const Index width = width_of_beam(fields);
  double square_of_all = 0;
  double square_of_conjugates = 0;
  double energy = 0;
  auto field = fields.begin();
  for (const auto& source : by_source) {
    const Complex strength = field->fit_in(width).strength;
    for (const Measurement& sample : source.second) {
      data.samples.push_back({sample.source, sample.receiver, sample.value / strength});
    }
    square_of_all += LineSourceFit(field->measured, field->line_source).square_misfit;
    square_of_conjugates += LineSourceFit(field->measured.conjugate(), field->line_source).square_misfit;
    result.samples += static_cast<double>(field->count_in(width));
    energy += field->line_source.head(field->count_in(width)).squaredNorm();
    ++field;
  }
  const auto sources = static_cast<double>(fields.size());
  result.misfit = std::sqrt(square_misfit_in(fields, width));
  result.repeated_misfit = std::min(result.misfit, repeated_misfit_in(fields, width));
  result.misfit_of_all = std::sqrt(square_of_all / sources);
  result.incident_size = std::sqrt(energy / result.samples);
  result.error_of_strengths = result.misfit * std::sqrt(sources / result.samples);
  // With the wrong sign the phases part, and little of the field is explained.
  result.suggests_conjugate = square_of_conjugates < 0.8 * square_of_all && square_of_all > 1e-3 * sources;
  result.other_wavenumber = wavenumber_of_phases(fields, data.wavenumber);
  return result;
}

}  // namespace steklov
