#include "steklov/study/detection/residual_patterns.h"

#include <map>

#include "rim/support/linear_algebra.h"

namespace steklov {
namespace {

/// The sources or the receivers, from the place of one for each sample.
struct Antennas {
  explicit Antennas(const std::vector<Complex>& by_sample) {
    std::map<std::pair<double, double>, Index> numbers;
    for (const Complex place : by_sample) {
      const auto [known, is_new] = numbers.emplace(std::pair(place.real(), place.imag()), places.size());
      if (is_new) {
        places.push_back(place);
      }
      of_sample.push_back(known->second);
    }
  }

  double gain_error(const Vector& fitted, const Vector& residual) const {
    const auto count = static_cast<Index>(places.size());
    Eigen::ArrayXcd projections = Eigen::ArrayXcd::Zero(count);
    Eigen::ArrayXd variances = Eigen::ArrayXd::Constant(count, std::numeric_limits<double>::min());
    Eigen::ArrayXd energies = Eigen::ArrayXd::Zero(count);
    for (Index i = 0; i < fitted.size(); ++i) {
      projections[of_sample[i]] += std::conj(fitted[i]) * residual[i];
      variances[of_sample[i]] += std::norm(fitted[i] * residual[i]);
      energies[of_sample[i]] += std::norm(fitted[i]);
    }
    constexpr double deviations = 4;  // noise passes this by chance in one of some thousand files
    if ((projections.abs2() / variances).mean() < 1 + deviations / std::sqrt(count)) {
      return 0;
    }
    return std::sqrt(std::max(0.0, (projections.abs2() - variances).sum()) / energies.square().sum());
  }

  std::vector<Complex> places;
  std::vector<Index> of_sample;
};

Antennas antennas_of(const ScatteringData& data, Complex ScatteringData::Sample::*member) {
  std::vector<Complex> places(data.samples.size());
  std::transform(data.samples.begin(), data.samples.end(), places.begin(), std::mem_fn(member));
  return Antennas(places);
}

/// The angle from each sample's source to its receiver, in whole degrees.
std::vector<Complex> angles_from_source(const ScatteringData& data) {
  std::vector<Complex> angles;
  for (const ScatteringData::Sample& sample : data.samples) {
    const double angle = data.is_near_field ? std::arg(sample.receiver * std::conj(sample.source))
                                            : (sample.receiver - sample.source).real();
    constexpr long turn = 360;
    angles.emplace_back((std::lround(angle * turn / (2 * M_PI)) % turn + turn) % turn);
  }
  return angles;
}

}  // namespace

double shared_gain_error(const std::vector<Complex>& labels, const Vector& fitted, const Vector& residual) {
  return Antennas(labels).gain_error(fitted, residual);
}

ResidualPatterns::ResidualPatterns(const ScatteringData& data, const TMatrixFit& fit) {
  const Antennas sources = antennas_of(data, &ScatteringData::Sample::source);
  const Antennas receivers = antennas_of(data, &ScatteringData::Sample::receiver);
  const OrderScales scales = fit.scales(fit.order());
  const Matrix incident =
      incident_waves(sources.places, data.is_near_field, data.wavenumber, scales).transpose();
  const Matrix received =
      rim::product(outgoing_waves(receivers.places, data.is_near_field, data.wavenumber, scales),
                   fit.mean(fit.order()))
          .transpose();
  const Vector fitted = Vector::NullaryExpr(static_cast<Index>(data.samples.size()), [&](Index i) {
    return received.col(receivers.of_sample[i]).cwiseProduct(incident.col(sources.of_sample[i])).sum();
  });
  const Vector residual = data.values() - fitted;
  gain_error = std::max(sources.gain_error(fitted, residual), receivers.gain_error(fitted, residual));
  const double size = data.values().norm() / std::sqrt(residual.size());
  echo = size > 0
             ? shared_gain_error(angles_from_source(data), Vector::Ones(residual.size()), residual) / size
             : 0;
}

}  // namespace steklov
