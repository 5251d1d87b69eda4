// A passive scatterer sends out no more than comes in: with S = I + 2T, the gain (SᴴS − I)/2 = T + Tᴴ + 2TᴴT
// is negative semidefinite, and 0 without absorption. A wrong phase or scale of the data breaks that.
#include "steklov/study/detection/contradictions.h"

#include <rim/support/linear_algebra.h>

#include "steklov/base/text.h"

namespace steklov {
namespace {

class EnergyBalance {
 public:
  explicit EnergyBalance(const TMatrixFit& fit) {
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
    constexpr int draws = 24;
    std::mt19937_64 random;
    for (int i = 0; i < draws; ++i) {
      errors_.emplace_back(unscaled(fit.draw(order, random)) - t_);
    }
  }

  /// The largest gain, relative to T, if it stands clear of the noise; otherwise 0.
  double excess() const {
    const rim::SchurForm gain(linear_part(t_) + quadratic_part());
    Index top = 0;
    const double largest = gain.triangle.diagonal().real().maxCoeff(&top);
    const Vector wave = gain.rotation.col(top);
    const Vector sent_out = wave + 2 * rim::product(t_, wave);
    const double noise = spread(
        [&](const Matrix& error) { return 2 * sent_out.dot(Vector(rim::product(error, wave))).real(); });
    // The largest of many noisy values lies several deviations out. A calibration may be off by a few
    // percent.
    constexpr double deviations = 8;
    constexpr double calibration = 0.03;
    return largest > deviations * noise + calibration * t_.norm() ? largest / t_.norm() : 0;
  }

  /// γ ≠ 1, if γT is that of a scatterer without absorption, and absorption cannot pass for that.
  std::optional<double> lossless_scale() const {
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

 private:
  static Matrix linear_part(const Matrix& t) { return t + t.adjoint(); }
  Matrix quadratic_part() const { return 2 * rim::product(t_, t_, rim::Form::adjoint); }

  double spread(const std::function<double(const Matrix&)>& measure) const {
    double sum = 0;
    for (const Matrix& error : errors_) {
      sum += std::pow(measure(error), 2);
    }
    return std::sqrt(sum / static_cast<double>(errors_.size()));
  }

  Matrix t_;
  std::vector<Matrix> errors_;
};

double largest_angle(const ScatteringData& data) {
  double largest = 0;
  for (const ScatteringData::Sample& sample : data.samples) {
    largest = std::max({largest, std::abs(sample.source), std::abs(sample.receiver)});
  }
  return largest;
}

ScatteringData conjugated(ScatteringData data) {
  for (ScatteringData::Sample& sample : data.samples) {
    sample.value = std::conj(sample.value);
  }
  return data;
}

}  // namespace

double root_mean_square(const ScatteringData& data) {
  double sum = 0;
  for (const ScatteringData::Sample& sample : data.samples) {
    sum += std::norm(sample.value);
  }
  return std::sqrt(sum / static_cast<double>(data.samples.size()));
}

std::vector<std::string> find_contradictions(const ScatteringData& data, const TMatrixFit& fit,
                                             double wavenumber, double radius, const Progress& progress) {
  // An observed angle may be an incident one plus up to a full turn.
  if (!data.is_near_field && largest_angle(data) > 4 * M_PI + 0.1) {
    return {text("the angles go up to ", largest_angle(data),
                 ", so they seem to be in degrees; they must be in radians")};
  }
  std::vector<std::string> found;
  const EnergyBalance balance(fit);
  const double excess = balance.excess();
  const std::optional<double> scale = data.is_near_field ? std::nullopt : balance.lossless_scale();
  if (scale) {  // a far field is T/√k times a number
    found.push_back(text(
        "the data fit a scatterer without absorption at the wavenumber k = ", *scale * *scale * wavenumber,
        ", not ", wavenumber, ": k is wrong, or the data's scale is"));
  } else if (excess > 0 &&
             EnergyBalance(TMatrixFit(conjugated(data), wavenumber, radius, progress)).excess() <
                 excess / 4) {
    found.emplace_back(
        std::string(
            "the data send out more energy than comes in, and their complex conjugates do not: they seem to "
            "have the other time convention; it must be exp(-i omega t)") +
        (data.is_near_field ? ". Or the wavenumber k is wrong" : ""));
  } else if (excess > 0) {
    found.emplace_back(
        "the data send out more energy than comes in: check the wavenumber k, the data's scale and phase, "
        "and the time convention");
  }
  // A scatterer that fills the disk is fitted a little larger.
  constexpr double leeway = 1.08;
  if (fit.reach() > leeway * radius) {
    found.push_back(text("the scatterer seems to reach outside the disk, to about ", fit.reach(),
                         " from the centre against the radius ", radius,
                         ": take a larger disk, or check the wavenumber k"));
  }
  constexpr double mostly = 0.7;  // half of the energy
  if (fit.white_noise() > mostly * root_mean_square(data) && fit.shows_something()) {
    found.emplace_back(
        "no scatterer explains half of the data: they are mostly noise, or the angles are not in radians, or "
        "the incident field has not been taken off");
  }
  if (fit.is_cut_short()) {
    found.push_back(
        text("the data have orders above ", fit.order(), ", which is the most that can be fitted"));
  }
  return found;
}

}  // namespace steklov
