#include "steklov/equation/helmholtz/helmholtz_equation.h"

#include <Eigen/LU>

namespace steklov {
namespace {

const Registration<Equation, HelmholtzEquation> helmholtz_plugin("Helmholtz", "div(a grad u) + k²n u = 0.");

}  // namespace

std::shared_ptr<Equation> default_equation() {
  return std::make_shared<HelmholtzEquation>();
}

Integrand HelmholtzEquation::weak_form(const Site& at) const {
  return {
      at, [&](const Field& u, const Field& v) {
        const Tensor& a = at.coefficient;
        const Point flux{inner(a[0], u.gradient[0]), inner(a[1], u.gradient[0]), inner(a[2], u.gradient[0])};
        return inner(flux, v.gradient[0]) - at.k2n * (u.value[0] * v.value[0]);
      }};
}

Waves HelmholtzEquation::waves(const Site& at) const {
  if (at.coefficient == Site().coefficient) {
    return {at.k2n};
  }
  Eigen::Matrix3d a;
  for (int i = 0; i < 3; ++i) {
    a.row(i) = Eigen::RowVector3d(at.coefficient[i].data());
  }
  // 1/‖a⁻¹‖ is a lower bound on a's eigenvalues.
  const double least = 1 / a.inverse().topRows(at.dimension).cwiseAbs().rowwise().sum().maxCoeff();
  return {at.k2n, least, {std::pow(a.determinant(), 1.0 / at.dimension)}};
}

Integrand HelmholtzEquation::derivative(const Site& at, const Variation& variation) const {
  return {at, [&](const Field& u, const Field& v) { return -variation.k2n * (u.value[0] * v.value[0]); }};
}

std::vector<Complex> HelmholtzEquation::disk_eigenvalues(const Site& at, double radius,
                                                         double leftmost) const {
  // λ_m = (r_m − m)/R with r_m = z J_{m+1}(z)/J_m(z), which the recurrence r_{m−1} = z²/(2m − r_m) gives
  // stably.
  const Complex z2 = at.k2n * radius * radius;
  const auto count =
      static_cast<int>(std::min(1e7, std::max(0.0, -leftmost) * radius + 2 * std::sqrt(std::abs(z2)) + 4));
  constexpr int lead = 60;  // orders above the last one, over which the wrong start dies out
  std::vector<Complex> values(count);
  Complex ratio = 0;
  for (int m = count + lead; m > 0; --m) {
    ratio = z2 / (2.0 * m - ratio);
    if (m <= count) {
      values[m - 1] = (ratio - (m - 1.0)) / radius;
    }
  }
  return values;
}

}  // namespace steklov
