#pragma once

#include <optional>

#include "steklov/input/data_files.h"

// From an instrument's units to those of a unit line source. Each source's incident field is fitted by
// c (i/4) H₀(k|x − source|), and its scattered field is divided by c. An antenna sends a beam, so only the
// receivers behind the disk tell what lights the scatterer. Others are added for as long as they fit as well.
namespace steklov {

struct Calibration {
  /// The part of `misfit` that is more than noise. The scattered field is the difference of two fields, so
  /// its noise, which is given for one sample, bounds that of the incident one.
  double systematic_misfit(double noise) const;

  /// The distance of the incident fields from line sources, relative to their size: at the receivers that
  /// were used, and at all.
  double misfit = 0;
  double misfit_of_all = 0;
  /// The part of `misfit` that repeats from source to source, at the same receiver or at the same distance.
  double repeated_misfit = 0;
  /// The number of samples that were used, and the size of a unit line source's field there.
  double samples = 0;
  double incident_size = 1;
  /// The relative error of a source's c, if the misfit is noise.
  double error_of_strengths = 0;
  /// The conjugate fields are far more like those of line sources.
  bool suggests_conjugate = false;
  /// The wavenumber that the phases of the incident fields have, if it is clearly not the stated one.
  std::optional<double> other_wavenumber;
  /// Sources without an incident field, whose samples are left out.
  unsigned dark_sources = 0;
};

Calibration calibrate(ScatteringData& data, double radius);

}  // namespace steklov
