#include "steklov/equation/radiation.h"

namespace steklov {
namespace {

/// w K₁(w) / K₀(w) for Re w ≥ 0, which no library of ours has for complex w. Up to a common factor,
///     K₀ = ∫ e^(−s²) (2w + s²)^(−½) ds,    w K₁ = ∫ e^(−s²) s² (2w + s²)^½ ds,    over s > 0.
/// In log s both integrands are analytic in a strip of half width π/4, so the trapezoidal rule has the error
/// e^(−π²/2h).
Complex macdonald_ratio(Complex w) {
  constexpr double step = 0.1;
  constexpr double first = 2;  // e^(−s²) is 1e-24 there
  const double last = std::min(0.0, std::log(std::abs(w)) / 2) - 40;
  Complex zeroth = 0;
  Complex next = 0;
  for (int i = 0; first - i * step > last; ++i) {
    const double s = std::exp(first - i * step);
    const Complex root = std::sqrt(2.0 * w + s * s);
    zeroth += s * std::exp(-s * s) / root;
    next += s * s * s * std::exp(-s * s) * root;
  }
  return next / zeroth;
}

}  // namespace

Vector exterior_symbols(bool is_sphere, Complex kappa_squared, double radius, unsigned highest) {
  const bool radiates = kappa_squared.imag() == 0 && kappa_squared.real() > 0;
  const Complex w =
      radius * (radiates ? Complex(0, -std::sqrt(kappa_squared.real())) : std::sqrt(-kappa_squared));
  Vector symbols(highest + 1);
  Complex ratio = is_sphere ? w + 1.0 : w == 0.0 ? 0 : macdonald_ratio(w);
  for (unsigned l = 0; l <= highest; ++l) {  // the recurrence is stable for a function that grows
    symbols[l] = (ratio - 1.0 * l) / radius;
    ratio = 2.0 * l + (is_sphere ? 3 : 2) + (w == 0.0 ? 0 : w * w / ratio);
  }
  return symbols;
}

}  // namespace steklov
