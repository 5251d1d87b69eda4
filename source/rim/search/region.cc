#include <rim/region.h>

#include <algorithm>
#include <cmath>

namespace rim {

double Region::diameter() const {
  return std::hypot(width(), height());
}

std::complex<double> Region::center() const {
  return {re_min + width() / 2, im_min + height() / 2};
}

double Region::distance(std::complex<double> z) const {
  return std::hypot(std::max({re_min - z.real(), z.real() - re_max, 0.0}),
                    std::max({im_min - z.imag(), z.imag() - im_max, 0.0}));
}

double Region::distance_to_edge(std::complex<double> z) const {
  if (!contains(z)) {
    return distance(z);
  }
  return std::min({z.real() - re_min, re_max - z.real(), z.imag() - im_min, im_max - z.imag()});
}

Region Region::grown(double margin) const {
  return {re_min - margin, re_max + margin, im_min - margin, im_max + margin};
}

Region Region::joined(const Region& other) const {
  return {std::min(re_min, other.re_min), std::max(re_max, other.re_max), std::min(im_min, other.im_min),
          std::max(im_max, other.im_max)};
}

std::pair<Region, Region> Region::halves() const {
  Region low = *this;
  Region high = *this;
  if (width() >= height()) {
    low.re_max = high.re_min = center().real();
  } else {
    low.im_max = high.im_min = center().imag();
  }
  return {low, high};
}

bool is_on_edge(const Region& region, std::complex<double> value, double doubt, bool is_exactly_real) {
  const Region sides = is_exactly_real ? Region{region.re_min, region.re_max, -2 * doubt, 2 * doubt} : region;
  return sides.distance_to_edge(value) <= doubt;
}

}  // namespace rim
