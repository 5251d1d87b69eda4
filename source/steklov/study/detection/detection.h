#pragma once

#include <steklov/refinement/report.h>
#include <steklov/section.h>

#include "steklov/study/detection/calibration.h"
#include "steklov/study/detection/set_up.h"

// The Steklov eigenvalues of a disk, from the T matrix of what it holds. On its circle the incident
// coefficients a give the field Ua with U = J + HT, so the eigenvalues are those of the small pencil U′a +
// λUa = 0. Their uncertainties are the scatter over T matrices that are drawn from the fit's posterior.
namespace steklov {

/// The Detection section.
struct Detection {
  void declare(const Section& section);

  std::filesystem::path data_file;
  bool conjugate = false;
  SetUp set_up;
};

/// What is detected at one wavenumber.
struct Detected {
  /// The data, calibrated and with our sign of the time.
  ScatteringData data;
  std::optional<Calibration> calibration{};
  /// One cycle, whose rows have uncertainties. It is not complete if the data contradict the set-up.
  Report report{};
  /// The correlation of the errors, with a row and a column for each multiplicity.
  Matrix correlation{};
  /// These three are relative to the data's root mean square. They are the size of the residual, what the
  /// uncertainties assume, and the echoes and miscalibration that they allow for.
  double noise = 0;
  double effective_noise = 0;
  double systematic_error = 0;
  /// The relative error of the calibration that is stated or assumed, whatever the data show.
  double calibration_error = 0;
  /// The highest order that the data decide.
  int order = 0;
  /// About how far the scatterer reaches from the centre.
  double reach = 0;
  /// Some of the scattered field stands above the noise.
  bool shows_something = false;
  /// The least real part at which the data tell the eigenvalues from the empty disk's.
  std::optional<double> horizon{};
};

/// The entries of the orders 0 and ±1. With fewer samples a wavenumber gets no list.
constexpr std::size_t fewest_samples = 6;

/// With `is_automatic` the search's count and region do not matter, and the list covers the orders that the
/// data decide.
std::vector<Detected> detect(std::vector<ScatteringData> data, const SetUp& set_up, double radius,
                             const rim::Settings& search, bool is_automatic);

}  // namespace steklov
