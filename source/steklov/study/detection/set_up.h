#pragma once

#include <steklov/section.h>

#include <optional>

#include "steklov/input/data_files.h"

// A wrong gain or a wrong distance of all antennas multiplies the data by one complex number, and an echo
// that is the same in every view adds to the diagonal of T. Both keep reciprocity, and where they take energy
// away they cannot be told from absorption. So their sizes must be stated, or assumed.
namespace steklov {

/// The relative standard deviations of that number, and of that echo.
struct UnseenErrors {
  double calibration = 0;
  double echo = 0;
};

/// How well the set-up is known. Empty members are `automatic`.
struct SetUp {
  void declare(const Section& section);

  /// Near fields that we have not calibrated are taken to come from an ordinary laboratory, but with no error
  /// above `most_assumed`.
  UnseenErrors errors_of(const ScatteringData& data, bool is_calibrated_by_us, double most_assumed) const;

  std::optional<double> gain_error;
  std::optional<double> position_error;
};

}  // namespace steklov
