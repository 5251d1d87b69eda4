#include "steklov/condensation/pencils/wedge.h"

#include "rim/support/linear_algebra.h"

namespace steklov {

std::optional<rim::Wedge> find_wedge(const rim::Settings& search, double lead, bool is_real,
                                     const DefinitenessTest& test) {
  const Complex origin = search.origin;
  // In a thin part the wanted eigenvalues are far smaller than the unit.
  const double wanted_size =
      search.expected_left_end
          ? std::clamp(std::abs(*search.expected_left_end - origin.real()), 1e-4 * search.unit, search.unit)
          : search.unit;
  constexpr double least_lead = 0.04;  // well below the first gap of a disk, and well above rounding
  lead += least_lead * wanted_size;
  // From λ = −√(m² − κ²) the eigenvalues leave the origin at the angle that it has to the real axis.
  double slope = origin.real() < 0 ? std::max(1.0, 1.5 * std::abs(origin.imag() / origin.real())) : 1;
  constexpr int attempts = 7;
  // A corner has eigenvalues of its own, which may lie anywhere between the origin and 0.
  for (int attempt = 0; attempt < attempts || lead < 4 * std::abs(origin); ++attempt) {
    const auto holds = [&](double turn) {
      return test({1, turn}, origin.real() + lead - turn * origin.imag());
    };
    if (is_real ? holds(0) : holds(-1 / slope) && holds(1 / slope)) {
      return rim::Wedge{origin.real() + lead, slope, origin.imag()};
    }
    lead = 4 * std::max(lead, least_lead * search.unit);
    slope *= attempt > 0 && origin == 0.0 ? 2 : 1;
  }
  return std::nullopt;
}

bool is_definite(const SchurExtractor& matrices, Complex phase, double t) {
  RealMatrix form = (matrices.schur_complement() * phase).real();
  form -= t * matrices.boundary_matrix();
  return rim::is_positive_definite(std::move(form));
}

std::optional<rim::Wedge> WedgedBoundaryPencil::wedge() const {
  return find_wedge(search_, 0, traits().real_spectrum,
                    [&](Complex phase, double t) { return is_definite(matrices_, phase, t); });
}

}  // namespace steklov
