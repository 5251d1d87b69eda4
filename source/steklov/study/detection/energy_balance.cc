#include "steklov/study/detection/energy_balance.h"

#include "rim/support/linear_algebra.h"

namespace steklov {
namespace {

Matrix linear_part(const Matrix& t) {
  return t + t.adjoint();
}

}  // namespace

EnergyBalance::EnergyBalance(const TMatrixFit& fit) {
  const int order = fit.order();
  const OrderScales scales = fit.scales(order);
  Eigen::VectorXd weights(2 * order + 1);
  for (int m = -order; m <= order; ++m) {
    weights[m + order] = static_cast<double>(scales[std::abs(m)]);
  }
  const auto unscaled = [&](const Matrix& tau) -> Matrix {
    return weights.asDiagonal() * tau * weights.asDiagonal();
  };
  t_ = unscaled(fit.mean(order));
  constexpr int draws = 48;  // they give a deviation to a tenth
  std::mt19937_64 random;
  for (int i = 0; i < draws; ++i) {
    errors_.emplace_back(unscaled(fit.draw(order, random)) - t_);
  }
  // An error E changes Gₘₘ by 2 Re (SᴴE)ₘₘ. By reciprocity the order −m says little that m does not.
  const int last = fit.informed_order(true);
  gains_ = {Eigen::ArrayXd(last + 1), Eigen::ArrayXd(last + 1), Eigen::ArrayXd(last + 1)};
  for (int m = 0; m <= last; ++m) {
    const Index i = order + m;
    const Vector sent_out = Vector::Unit(t_.rows(), i) + 2 * t_.col(i);
    const double echo = fit.unit_echo()[m] * weights[i] * weights[i];
    gains_.values[m] = 2 * (t_(i, i).real() + t_.col(i).squaredNorm());
    gains_.noise[m] = spread([&](const Matrix& error) { return 2 * sent_out.dot(error.col(i)).real(); });
    gains_.unit_error[m] =
        M_SQRT2 * std::hypot(echo * std::abs(sent_out[i]), std::abs(sent_out.dot(t_.col(i))));
  }
}

double EnergyBalance::excess() const {
  const rim::SchurForm gain(linear_part(t_) + quadratic_part());
  Index top = 0;
  const double largest = gain.triangle.diagonal().real().maxCoeff(&top);
  const Vector wave = gain.rotation.col(top);
  const Vector sent_out = wave + 2 * rim::product(t_, wave);
  const double noise =
      spread([&](const Matrix& error) { return 2 * sent_out.dot(Vector(rim::product(error, wave))).real(); });
  constexpr double deviations = 8;  // the largest of many noisy values lies several out
  return largest > deviations * noise ? largest / t_.norm() : 0;
}

std::optional<double> EnergyBalance::lossless_scale() const {
  const Matrix linear = linear_part(t_);
  const Matrix quadratic = quadratic_part();
  const double scale = -quadratic.cwiseProduct(linear.conjugate()).sum().real() / quadratic.squaredNorm();
  const double noise =
      spread([](const Matrix& error) { return linear_part(error).norm(); }) + 1e-9 * t_.norm();
  // Absorption takes from each mode in proportion to its size, and a wrong scale to its square.
  const Eigen::VectorXd squares = rim::SchurForm(quadratic).triangle.diagonal().cwiseAbs();
  const Eigen::VectorXd sizes = squares.cwiseSqrt().normalized();
  const double contrast = std::abs(scale - 1) * (squares - sizes * sizes.dot(squares)).norm();
  constexpr double least_error = 0.01;
  const bool is_clear = scale > 0 && std::abs(scale - 1) > least_error && contrast > 3 * noise &&
                        (linear + scale * quadratic).norm() < 1.5 * noise;
  return is_clear ? std::optional(scale) : std::nullopt;
}

double EnergyBalance::least_systematic_error() const {
  constexpr double deviations = 3.7;  // all orders together pass this by chance in one of some hundred files
  if (!((gains_.values.max(0) / gains_.noise).square().sum() >
        deviations * deviations + 0.5 * static_cast<double>(gains_.values.size()))) {
    return excess();
  }
  // Every other error has made a loss.
  return std::max(excess(),
                  M_SQRT2 * Gains{gains_.values.max(0), gains_.noise, gains_.unit_error}.likeliest_error());
}

double EnergyBalance::systematic_error_if_lossless() const {
  return gains_.likeliest_error();
}

double EnergyBalance::Gains::likeliest_error() const {
  const auto unlikelihood = [&](double error) {
    const Eigen::ArrayXd variances = noise.square() + (error * unit_error).square();
    return (variances.log() + values.square() / variances).sum();
  };
  constexpr int steps = 300;  // steps of a tenth each lead down to rounding
  double best = 0;
  for (int step = 0; step < steps; ++step) {
    const double error = std::exp(-0.1 * step);
    if (unlikelihood(error) < unlikelihood(best)) {
      best = error;
    }
  }
  // A wrong calibration shows in the strongest order alone, and the others must not outvote that.
  constexpr double deviations = 2;
  return std::max(best, ((values.abs() - deviations * noise) / unit_error).maxCoeff() / M_SQRT2);
}

Matrix EnergyBalance::quadratic_part() const {
  return 2 * rim::product(t_, t_, rim::Form::adjoint);
}

double EnergyBalance::spread(const std::function<double(const Matrix&)>& measure) const {
  double sum = 0;
  for (const Matrix& error : errors_) {
    sum += std::pow(measure(error), 2);
  }
  return std::sqrt(sum / static_cast<double>(errors_.size()));
}

}  // namespace steklov
