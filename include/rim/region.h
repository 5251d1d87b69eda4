#pragma once

#include <complex>
#include <utility>

namespace rim {

/// A closed rectangle in the complex plane. It may be flat, or a single point.
struct Region {
  double re_min = 0;
  double re_max = 0;
  double im_min = 0;
  double im_max = 0;

  double width() const { return re_max - re_min; }
  double height() const { return im_max - im_min; }
  double diameter() const;
  std::complex<double> center() const;

  /// Zero for a point of the region.
  double distance(std::complex<double> z) const;
  bool contains(std::complex<double> z) const { return distance(z) == 0; }
  /// The distance to the nearest of the four sides, from inside or outside.
  double distance_to_edge(std::complex<double> z) const;

  Region grown(double margin) const;
  /// The smallest region that holds this one and `other`.
  Region joined(const Region& other) const;
  /// Cuts the longer side in the middle; the left or lower half comes first.
  std::pair<Region, Region> halves() const;
};

/// Whether `value` is within `doubt` of the region's edge. An exactly real value is in no doubt about the
/// horizontal sides.
bool is_on_edge(const Region& region, std::complex<double> value, double doubt, bool is_exactly_real);

}  // namespace rim
