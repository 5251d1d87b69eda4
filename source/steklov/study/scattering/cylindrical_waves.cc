#include "steklov/study/scattering/cylindrical_waves.h"

#include <steklov/equation/equation.h>

#include <cmath>

namespace steklov {
namespace {

/// A row for each place. `radial(place)` gives the function of the order that multiplies e^(±imθ).
template <typename Radial>
Matrix tabulate_waves(const std::vector<Complex>& places, bool is_near_field, double sense,
                      const OrderScales& scales, const Radial& radial) {
  const int order = static_cast<int>(scales.size()) - 1;
  Matrix waves(places.size(), 2 * order + 1);
  for (Index row = 0; row < waves.rows(); ++row) {
    const double angle = is_near_field ? std::arg(places[row]) : places[row].real();
    const auto of_order = radial(places[row]);
    for (int m = -order; m <= order; ++m) {
      waves(row, m + order) = Complex(of_order(m) * scales[std::abs(m)]) * std::polar(1.0, sense * m * angle);
    }
  }
  return waves;
}

LongComplex power_of_i(int m) {
  constexpr std::array<LongComplex, 4> powers{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  return powers[(m % 4 + 4) % 4];
}

Matrix hankel_waves(const std::vector<Complex>& places, double wavenumber, double sense,
                    const OrderScales& scales) {
  return tabulate_waves(places, true, sense, scales, [&](Complex place) {
    return hankel(static_cast<int>(scales.size()) - 1, wavenumber * std::abs(place));
  });
}

}  // namespace

CylinderFunction<long double> bessel_j(int order, double x) {
  std::vector<long double> values(order + 2);
  for (int m = 0; m <= order + 1; ++m) {
    values[m] = jnl(m, x);
  }
  return CylinderFunction(std::move(values));
}

CylinderFunction<LongComplex> hankel(int order, double x) {
  std::vector<LongComplex> values{{j0l(x), y0l(x)}, {j1l(x), y1l(x)}};
  for (int m = 1; m <= order; ++m) {  // the recurrence is stable for a function that grows
    values.push_back(2.0L * m / x * values[m] - values[m - 1]);
  }
  return CylinderFunction(std::move(values));
}

Matrix incident_waves(const std::vector<Complex>& sources, bool is_near_field, double wavenumber,
                      const OrderScales& scales) {
  if (is_near_field) {  // Graf's theorem, for (i/4) H₀(k|x − source|)
    return Complex(0, 0.25) * hankel_waves(sources, wavenumber, -1, scales);
  }
  return tabulate_waves(sources, false, -1, scales,
                        [](Complex /*angle*/) { return power_of_i; });  // Jacobi and Anger
}

Matrix outgoing_waves(const std::vector<Complex>& receivers, bool is_near_field, double wavenumber,
                      const OrderScales& scales) {
  if (is_near_field) {
    return hankel_waves(receivers, wavenumber, 1, scales);
  }
  return std::polar(std::sqrt(2 / (M_PI * wavenumber)), -M_PI / 4) *
         tabulate_waves(receivers, false, 1, scales,
                        [](Complex /*angle*/) { return [](int m) { return power_of_i(-m); }; });
}

void require_plane_helmholtz(const Problem& problem, unsigned dimension, const std::string& key) {
  if (dimension != 2) {
    throw ParameterError(key, "scattering data are for two dimensions");
  }
  constexpr double least_wavenumber = 1e-12;
  if (!(problem.wavenumber > least_wavenumber)) {
    throw ParameterError("Medium/Wavenumber", "scattering needs a wavenumber above 0");
  }
  const Equation& equation = *problem.equation;
  const Site free_space{2, 1, {}, 0, 1, 1, 1};
  if (equation.element(2).components != 1 || equation.uses_position() || !equation.properties().empty() ||
      equation.weak_form(free_space).matrix() != Matrix(Eigen::Vector3cd(-1, 1, 1).asDiagonal())) {
    throw ParameterError(key, "scattering data are for the Helmholtz equation");
  }
  if (problem.boundary.weight) {
    throw ParameterError("Boundary/Weight", "scattering data know nothing of a weight");
  }
}

}  // namespace steklov
