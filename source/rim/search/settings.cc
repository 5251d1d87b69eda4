#include <rim/error.h>
#include <rim/settings.h>

#include <algorithm>
#include <cmath>

namespace rim {

double Settings::resolution(std::complex<double> z) const {
  return precision * std::max(unit, std::abs(z));
}

Region Settings::region_within(const Region& whole) const {
  const Region& real = any_real_part ? whole : region;
  const Region& imaginary = any_imaginary_part ? whole : region;
  return {real.re_min, real.re_max, imaginary.im_min, imaginary.im_max};
}

double Settings::tie_width(std::complex<double> last) const {
  return std::max(resolution(last), spare > 0 ? near_tie * std::abs(last.real() - origin.real()) : 0);
}

void validate(const Settings& settings) {
  const Region& region = settings.region;
  for (const double end : {region.re_min, region.re_max, region.im_min, region.im_max}) {
    if (!(std::abs(end) <= 1e100)) {
      throw InputError("the region's ends must be numbers of at most 1e100 in size");
    }
  }
  if (region.width() < 0 || region.height() < 0) {
    throw InputError("a range of the region is reversed: give the smaller end first");
  }
  if (!(settings.unit >= 1e-100 && settings.unit <= 1e100)) {
    throw InputError("the unit of the eigenvalues must lie between 1e-100 and 1e100");
  }
  if (!(settings.precision >= 1e-100 && settings.precision < 1)) {
    throw InputError("the precision must be at least 1e-100 and below 1");
  }
  if (!(settings.threshold > 0 && settings.threshold < 1)) {
    throw InputError("the threshold must lie between 0 and 1");
  }
}

}  // namespace rim
