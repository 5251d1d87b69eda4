#include "steklov/study/detection/set_up.h"

#include "steklov/input/parameter_store.h"

namespace steklov {
namespace {

/// An ordinary laboratory knows its gains to a quarter of a decibel, and its antennas' phase centres to 5 mm
/// in a metre.
constexpr double ordinary_gain_error = 0.03;
constexpr double ordinary_relative_position_error = 0.005;

double mean_distance_of_antennas(const ScatteringData& data) {
  double sum = 0;
  for (const ScatteringData::Sample& sample : data.samples) {
    sum += (std::abs(sample.source) + std::abs(sample.receiver)) / 2;
  }
  return sum / static_cast<double>(data.samples.size());
}

}  // namespace

void SetUp::declare(const Section& section) {
  section.add_custom("Gain error", "automatic",
                     "The relative standard error of the data's calibration, and the size of echoes. "
                     "`automatic` is 0.03 for near fields that "
                     "are not raw, and otherwise 0. Errors that the data show are allowed for in any case.",
                     [this](const std::string& word) { gain_error = parse_size_or_automatic(word); });
  section.add_custom(
      "Position error", "automatic",
      "The standard error of the antennas' distance from the centre, as a length. `automatic` is 0.005 of "
      "that distance for near fields that are not raw, and otherwise 0.",
      [this](const std::string& word) { position_error = parse_size_or_automatic(word); });
}

UnseenErrors SetUp::errors_of(const ScatteringData& data, bool is_calibrated_by_us,
                              double most_assumed) const {
  const auto assumed = [&](double ordinary) {
    return data.is_near_field && !is_calibrated_by_us ? std::min(ordinary, most_assumed) : 0;
  };
  const double phase_per_length = 2 * data.wavenumber;  // the wave goes there and back
  const double of_gain = gain_error.value_or(assumed(ordinary_gain_error));
  const double of_position =
      position_error
          ? phase_per_length * *position_error
          : assumed(phase_per_length * ordinary_relative_position_error * mean_distance_of_antennas(data));
  return {std::min(1.0, std::hypot(of_gain, of_position)), std::min(1.0, of_gain)};
}

}  // namespace steklov
