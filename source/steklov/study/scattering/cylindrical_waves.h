#pragma once

#include <steklov/discretization/problem.h>
#include <steklov/matrix_types.h>

// Outside a scatterer the incident wave Σ aₙ Jₙ(kr) e^(inθ) scatters into Σ (Ta)ₘ Hₘ(kr) e^(imθ). Time runs
// as e^(−iωt), and H is Hankel's function of the first kind. Orders run from −M to M.
//
// J falls and H grows faster than any power with the order. So both are kept in long double, whose range
// holds them, and matrices hold τₘₙ = Tₘₙ / (sₘ sₙ), with scales s that suit their purpose.
namespace steklov {

using LongComplex = std::complex<long double>;
/// The scales s of the orders 0 … M. A negative order has the scale of its opposite.
using OrderScales = std::vector<long double>;

struct TMatrix {
  Matrix tau;
  OrderScales scales;
};

/// Cylinder functions at one point, for the orders −M − 1 … M + 1.
template <typename Number>
class CylinderFunction {
 public:
  /// Takes the values for the orders 0 … M + 1.
  explicit CylinderFunction(std::vector<Number> values) : values_(std::move(values)) {}

  Number operator()(int m) const { return m >= 0 || m % 2 == 0 ? values_[std::abs(m)] : -values_[-m]; }
  Number slope(int m) const { return ((*this)(m - 1) - (*this)(m + 1)) / 2.0L; }

 private:
  std::vector<Number> values_;
};

CylinderFunction<long double> bessel_j(int order, double x);
CylinderFunction<LongComplex> hankel(int order, double x);

/// The data are `outgoing_waves · τ · incident_wavesᵀ`. Each has a row for each place, which in the far field
/// is an angle, and a column for each order.
Matrix incident_waves(const std::vector<Complex>& sources, bool is_near_field, double wavenumber,
                      const OrderScales& scales);
Matrix outgoing_waves(const std::vector<Complex>& receivers, bool is_near_field, double wavenumber,
                      const OrderScales& scales);

/// Throws ParameterError, for this key, unless the problem's equation has these waves where n = 1.
void require_plane_helmholtz(const Problem& problem, unsigned dimension, const std::string& key);

}  // namespace steklov
