#pragma once

#include <steklov/section.h>

#include <optional>

#include "steklov/input/data_files.h"

// A wrong gain or a wrong distance of all antennas multiplies the data by one complex number. That keeps
// reciprocity, and where it takes energy away it cannot be told from absorption. So its size must be stated,
// or assumed.
namespace steklov {

/// How well the set-up is known. Empty members are `automatic`.
struct SetUp {
  void declare(const Section& section);

  /// The standard deviation of that number. Near fields that we have not calibrated are taken to come from an
  /// ordinary laboratory, unless the data show that its errors are below `most_assumed`.
  double calibration_error(const ScatteringData& data, bool is_calibrated_by_us, double most_assumed) const;

  std::optional<double> gain_error;
  std::optional<double> position_error;
};

}  // namespace steklov
