#include "steklov/study/detection/assessed_data.h"

#include <utility>

#include "steklov/base/text.h"
#include "steklov/study/detection/energy_balance.h"
#include "steklov/study/detection/residual_patterns.h"

namespace steklov {
namespace {

/// A laboratory's errors seldom pass this relative size.
constexpr double most_hidden = 0.1;

double largest_angle(const ScatteringData& data) {
  double largest = 0;
  for (const ScatteringData::Sample& sample : data.samples) {
    largest = std::max({largest, std::abs(sample.source), std::abs(sample.receiver)});
  }
  return largest;
}

std::optional<double> reach_outside(const TMatrixFit& fit, double radius) {
  constexpr double leeway = 1.08;  // a scatterer that fills the disk is fitted a little larger
  return fit.reach() > leeway * radius ? std::optional(fit.reach()) : std::nullopt;
}

std::optional<std::string> contradiction_of_energy(const ScatteringData& data, const EnergyBalance& balance,
                                                   double radius, const Progress& progress) {
  if (const std::optional<double> scale = data.is_near_field ? std::nullopt : balance.lossless_scale()) {
    // A far field is T/√k times a number.
    return text("the data fit a scatterer without absorption at the wavenumber k = ",
                *scale * *scale * data.wavenumber, ", not ", data.wavenumber,
                ": k is wrong, or the data's scale is");
  }
  const double excess = balance.excess();
  constexpr double gross = 0.25;  // an echo of a tenth stays below it
  if (excess < gross) {
    return std::nullopt;
  }
  ScatteringData conjugates = data;
  conjugates.conjugate();
  if (EnergyBalance(TMatrixFit(conjugates, radius, progress)).excess() < excess / 4) {
    return text(
        "the data send out more energy than comes in, and their complex conjugates do not: they seem to "
        "have the other time convention; change Detection/Conjugate",
        data.is_near_field ? ". Or the wavenumber k is wrong" : "");
  }
  return "the data send out more energy than comes in: check the wavenumber k, the data's scale and phase, "
         "and the time convention";
}

}  // namespace

double root_mean_square(const ScatteringData& data) {
  return data.values().norm() / std::sqrt(static_cast<double>(data.samples.size()));
}

AssessedData::AssessedData(const ScatteringData& data, double radius, double noise_of_gains,
                           Progress progress)
    : data_(data), radius_(radius), progress_(std::move(progress)), fit_(data, radius, progress_) {
  const EnergyBalance balance(fit_);
  of_energy_ = contradiction_of_energy(data, balance, radius, progress_);
  error_if_lossless_ = balance.systematic_error_if_lossless();
  const ResidualPatterns patterns(data, fit_);
  const double of_gains = patterns.gain_error > 2 * noise_of_gains ? patterns.gain_error : 0;
  const double proven =
      std::max({fit_.nonreciprocity(), of_gains, patterns.echo, balance.least_systematic_error()});
  // The rounding of a file, or the share of the orders that the fit leaves out.
  constexpr double rounding = 1e-7;
  proven_error_ = proven > rounding && fit_.shows_something() ? proven : 0;
  if (proven_error_ == 0 && (reach_of_sound_data_ = reach_outside(fit_, radius))) {
    proven_error_ = most_hidden / 2;  // or else those high orders are an echo
  }
}

double AssessedData::greatest_unseen_error() const {
  constexpr double by_chance = 10;
  const double size = root_mean_square(data_);
  return size > 0 ? by_chance * std::hypot(error_if_lossless_, fit_.white_noise() / size) : 0;
}

double AssessedData::allow_for(double proven_error) {
  if (proven_error == 0 || !fit_.shows_something()) {
    return 0;
  }
  // An error that makes a loss looks like absorption. So once the data have shown errors, their losses are in
  // doubt too.
  constexpr double most_factor = 20;  // errors seldom show less of themselves
  const double suspected = std::min({error_if_lossless_, most_hidden, most_factor * proven_error});
  constexpr double margin = 1.5;  // a handful of orders measure it no better
  const double error = std::min(1.0, margin * std::max(proven_error, suspected));
  // An echo's high orders pass for a wide scatterer, so only the plain fit may put it outside the disk.
  const Allowance allowance{error, reach_outside(fit_, radius_) ? 1.25 * radius_ : radius_, fit_.noise()};
  const double noise = std::exchange(fit_, TMatrixFit(data_, radius_, progress_, allowance)).white_noise();
  // What the echo does not take in, the scatterer must.
  has_lost_data_ = fit_.white_noise() > 2 * (noise + error * root_mean_square(data_) / 2);
  return error;
}

std::vector<std::string> AssessedData::contradictions() const {
  // An observed angle may be an incident one plus up to a full turn.
  if (!data_.is_near_field && largest_angle(data_) > 4 * M_PI + 0.1) {
    return {text("the angles go up to ", largest_angle(data_),
                 ", so they seem to be in degrees; they must be in radians")};
  }
  std::vector<std::string> found;
  if (of_energy_) {
    found.push_back(*of_energy_);
  }
  if (const std::optional<double> reach =
          reach_of_sound_data_ ? reach_of_sound_data_ : reach_outside(fit_, radius_)) {
    found.push_back(text("the scatterer seems to reach outside the disk, to about ", *reach,
                         " from the centre against the radius ", radius_,
                         ": take a larger disk, or check the wavenumber k"));
  }
  constexpr double mostly = 0.7;  // half of the energy
  if (fit_.white_noise() > mostly * root_mean_square(data_) && fit_.shows_something()) {
    found.emplace_back(
        "no scatterer explains half of the data: they are mostly noise, or the angles are not in radians, or "
        "the incident field has not been taken off");
  }
  if (has_lost_data_) {
    found.emplace_back("the scatterer cannot be told from the systematic errors: take more views");
  }
  if (fit_.is_cut_short()) {
    found.push_back(
        text("the data have orders above ", fit_.order(), ", which is the most that can be fitted"));
  }
  return found;
}

}  // namespace steklov
