// What a weak form alone says about its equation.
#include <steklov/equation/equation.h>

#include <Eigen/Eigenvalues>

namespace steklov {
namespace {

/// The axes and the diagonals of the square or the cube, of its faces too.
std::vector<Eigen::Vector3d> trial_directions(unsigned dimension) {
  std::vector<Eigen::Vector3d> directions;
  for (int code = 14; code < 27; ++code) {  // the balanced ternary numbers above 0
    const Eigen::Vector3i digits(code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1);
    if (dimension == 3 || digits[2] == 0) {
      directions.push_back(digits.cast<double>().normalized());
    }
  }
  return directions;
}

/// The ascending eigenvalues of a symmetric matrix with this many rows in use. The others follow as 0.
Eigen::Vector3d leading_eigenvalues(Eigen::Matrix3d matrix, unsigned rows) {
  const double beyond = 2 * matrix.cwiseAbs().sum();
  matrix.diagonal().tail(3 - rows).setConstant(beyond);
  Eigen::Vector3d values =
      rows == 1
          ? matrix.diagonal().eval()
          : Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(matrix, Eigen::EigenvaluesOnly).eigenvalues();
  values.tail(3 - rows).setZero();
  return values;
}

}  // namespace

Integrand Equation::boundary_form(const Site& at) const {
  return {at, [](const Field& u, const Field& v) { return inner(u.value, v.value); }};
}

Waves Equation::waves(const Site& at) const {
  const Integrand form = weak_form(at);
  // The form on the fields with these weights for the value and the derivatives of one component.
  const auto contracted = [&](const Eigen::Vector4d& weights) {
    const Index slots = at.dimension + 1;
    Eigen::Matrix3cd result = Eigen::Matrix3cd::Zero();
    for (Index t = 0; t < form.matrix().cols(); ++t) {
      for (Index s = 0; s < form.matrix().rows(); ++s) {
        result(s / slots, t / slots) += weights[s % slots] * weights[t % slots] * form.matrix()(s, t);
      }
    }
    return result;
  };
  // A positive factor of u·v makes no waves. Where it grows without bound, as on an axis, it only pins u
  // down.
  const Eigen::Matrix3cd mass = contracted(Eigen::Vector4d::UnitX());
  Waves waves{
      {std::max(0.0, -leading_eigenvalues(mass.real(), at.components)[0]), mass.imag().cwiseAbs().maxCoeff()},
      std::numeric_limits<double>::infinity()};
  const std::vector<Eigen::Vector3d> directions = trial_directions(at.dimension);
  for (const Eigen::Vector3d& direction : directions) {
    // The acoustic tensor.
    const Eigen::Vector3d moduli =
        leading_eigenvalues(contracted({0, direction[0], direction[1], direction[2]}).real(), at.components);
    constexpr double harmless_ratio = 3;  // the ratio of a solid with Poisson's ratio 1/4
    waves.modulus = std::min(waves.modulus, moduli[0]);
    waves.locking = std::max(waves.locking, moduli[at.components - 1] / moduli[0] / harmless_ratio);
    for (unsigned family = 0; family < at.components; ++family) {
      waves.surface_moduli[family] *= std::pow(std::min(moduli[family], harmless_ratio * moduli[0]),
                                               1.0 / static_cast<double>(directions.size()));
    }
  }
  return waves;
}

Integrand Equation::derivative(const Site& at, const Variation& variation) const {
  // The cube root of the rounding unit balances rounding and truncation.
  constexpr double relative_step = 6e-6;
  double scale = std::numeric_limits<double>::infinity();
  for (const auto& [value, rate] : {std::pair<Complex, Complex>(at.wavenumber, variation.wavenumber),
                                    {at.index, variation.index},
                                    {at.k2n, variation.k2n}}) {
    const double ratio = std::abs(value) / std::abs(rate);
    if (ratio > 0) {
      scale = std::min(scale, ratio);
    }
  }
  const double step = relative_step * (std::isfinite(scale) ? scale : 1);
  const auto form_after = [&](double t) {
    Site moved = at;
    moved.wavenumber += t * variation.wavenumber;
    moved.index += t * variation.index;
    moved.k2n += t * variation.k2n;
    return weak_form(moved);
  };
  return {at, Integrand::Table((form_after(step).matrix() - form_after(-step).matrix()) / (2 * step))};
}

}  // namespace steklov
