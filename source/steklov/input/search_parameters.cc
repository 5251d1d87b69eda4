#include "steklov/input/search_parameters.h"

#include "steklov/base/text.h"
#include "steklov/input/parameter_store.h"

namespace steklov {
namespace {

Section::Parser range(double& low, double& high, bool& is_unbounded) {
  return [&low, &high, &is_unbounded](const std::string& value) {
    is_unbounded = lower_case(value) == "unbounded";
    const std::vector<double> ends = is_unbounded ? std::vector<double>{0, 0} : parse_numbers(value);
    if (ends.size() != 2) {
      throw InputError(quote(value) + " is not a range 'low, high'" +
                       (ends.size() > 2 ? "; if it has a decimal comma, write a point" : ""));
    }
    if (ends[0] > ends[1]) {
      throw InputError("the range " + quote(value) + " is reversed; write " + shortest(ends[1]) + ", " +
                       shortest(ends[0]));
    }
    if (ends[0] < -1e100 || ends[1] > 1e100) {
      throw InputError("the ends of a range must be at most 1e100 in size");
    }
    low = ends[0];
    high = ends[1];
  };
}

}  // namespace

void declare_search(const Section& search, rim::Settings& settings) {
  rim::Region& region = settings.region;
  search.add_custom("Real range", "unbounded", "The region's real parts: a closed range.",
                    range(region.re_min, region.re_max, settings.any_real_part));
  search.add_custom("Imaginary range", "unbounded", "The region's imaginary parts. `0, 0` is the real axis.",
                    range(region.im_min, region.im_max, settings.any_imaginary_part));
  search.add("Count", settings.count,
             "Above 0: ignore the ranges and find this many eigenvalues of largest real part. A multiple "
             "eigenvalue or a tie at the end of the list stays whole. With no count and no range, `steklov` "
             "finds 10, and `rim` asks for one of them.");
  search.add(
      "Precision", settings.precision,
      "d0, the eigensolver's accuracy, relative to |λ| or to the problem's `scale`, whichever is larger. "
      "That is 1 for the unit disk, and for `rim`. Closer values are one eigenvalue with a multiplicity.",
      1e-100, 0.5);
  search.add("Threshold", settings.threshold, "δ0: a box with a smaller indicator is dropped.", 1e-12, 0.999);
  search.add_choice(
      "Method", settings.method, {{"accelerated", rim::Method::accelerated}, {"plain", rim::Method::plain}},
      "`accelerated` shares a Krylov basis among boxes. `plain` is the published method, with a "
      "factorization at each quadrature node.");
  search.add_choice(
      "Verification", settings.verification,
      {{"probe", rim::Verification::probe}, {"determinant", rim::Verification::determinant}},
      "`probe` looks for leftovers with fresh random vectors. `determinant` adds an independent "
      "count by the argument principle.");
  search.add_custom("Seed", "1", "The seed of the random vectors.", [&settings](const std::string& word) {
    const std::optional<long> seed = rim::parse_integer(word);
    if (seed && *seed < 0) {
      throw InputError(quote(word) + " is not a whole number of 0 or more");
    }
    settings.seed = seed ? *seed : parse_count(word, 0, std::numeric_limits<unsigned>::max());
  });
}

}  // namespace steklov
