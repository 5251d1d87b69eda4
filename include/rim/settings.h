#pragma once

#include <rim/region.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace rim {

enum class Method {
  accelerated,  ///< One factorization and one Krylov basis serve many boxes.
  plain,        ///< As published: a factorization for every quadrature node, bisection down to the precision.
};

enum class Verification {
  probe,        ///< Fresh random vectors find nothing once the listed eigenvalues are deflated.
  determinant,  ///< The probe, and a count by the winding number of det(A − zB).
};

struct Settings {
  Region region{-3, 0.5, 0, 3.5};
  /// If this is above 0, the search ignores `region` and finds so many eigenvalues of largest real part.
  unsigned count = 0;
  /// The paper's d₀. It is absolute where |λ| ≤ `unit`, and relative elsewhere.
  double precision = 1e-9;
  /// The paper's δ₀. A box whose indicator is below it is dropped.
  double threshold = 0.1;
  Method method = Method::accelerated;
  Verification verification = Verification::probe;
  std::uint64_t seed = 1;
  /// Keep every explored box in `Result::boxes`.
  bool record_boxes = false;
  /// Receives a line of text now and then. An exception thrown here ends the search.
  std::function<void(const std::string&)> progress;

  /// With `count`: about where those eigenvalues end on the left. A good guess saves time; a bad one costs no
  /// eigenvalue.
  std::optional<double> expected_left_end{};

  /// With `count`: a region that you know to hold those eigenvalues, in place of `Pencil::enclosure`.
  std::optional<Region> enclosure{};

  /// Takes the place of 1 in `precision`, for a pencil in units that make its eigenvalues very large or
  /// small.
  double unit = 1;

  /// Warnings speak of −λ, for a caller that shows its users the eigenvalues with that sign.
  bool negates_in_warnings = false;

  /// With `count`: a point close to those eigenvalues, if they cluster far from 0. Guesses count from it.
  std::complex<double> origin{};

  /// An eigenvalue that is known so well gets no warning, even if it misses the precision.
  double harmless_error = 0;
  /// The region is unbounded in this direction, and its range there is ignored. `Result::region` then has a
  /// range that holds all eigenvalues.
  bool any_real_part = false;
  bool any_imaginary_part = false;
  /// With `count`: the last so many serve only to show what follows the wanted ones. They get no warning, and
  /// no doubt about them makes the list incomplete. Values that nearly tie with the last are found too.
  unsigned spare = 0;

  /// Without `count`: a part of the region. The search goes on to both sides until it has passed the
  /// eigenvalues whose real parts are next to those of this part, or has gone as far as any are to be
  /// expected.
  std::optional<Region> neighbours_of{};

  /// Whether the search must first find out how far the spectrum reaches.
  bool needs_bound() const { return count > 0 || any_real_part || any_imaginary_part; }
  /// `region`, with the ranges of `whole` where it is unbounded.
  Region region_within(const Region& whole) const;
  /// The relative distance of two copies of one value that each have three digits.
  static constexpr double near_tie = 2e-3;
  /// By how much a real part may fall short of that of `last`, and still tie with it at the end of a count.
  double tie_width(std::complex<double> last) const;

  /// The absolute distance below which values near z are not told apart.
  double resolution(std::complex<double> z) const;
};

/// Throws InputError for a reversed or infinite range, or a precision or threshold out of range.
void validate(const Settings& settings);

}  // namespace rim
