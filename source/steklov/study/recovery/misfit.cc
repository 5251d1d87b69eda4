#include "steklov/study/recovery/misfit.h"

#include "steklov/refinement/estimates/matching.h"

namespace steklov {

Misfit compare(const std::vector<ObservedEigenvalue>& observed, const Eigen::VectorXd& weights,
               const ModelSpectrum& model, double spacing) {
  const auto count = static_cast<Index>(observed.size());
  // The factor (μ − p) / (λ − p). p lies a few spacings down, so that it hardly bends the distances to the
  // neighbours.
  const auto bend = [&](Index i, Index j) {
    const Complex mu = observed[i].value;
    const Complex p(mu.real(), std::min(mu.imag(), 0.0) - 4 * spacing - std::abs(mu));
    return (mu - p) / (model.values[j] - p);
  };
  const auto residual = [&](Index i, Index j) {
    return weights[i] * (model.values[j] - observed[i].value) * bend(i, j);
  };
  RealMatrix costs(count, model.values.size());
  for (Index j = 0; j < costs.cols(); ++j) {
    for (Index i = 0; i < count; ++i) {
      costs(i, j) = std::norm(residual(i, j));
    }
  }
  const std::vector<int> partners =
      match(costs, Eigen::VectorXd::Constant(count, 2 * costs.rowwise().maxCoeff().sum() + 1),
            Eigen::VectorXd::Zero(costs.cols()));
  Misfit misfit{Eigen::VectorXd(2 * count), RealMatrix(2 * count, model.derivatives.cols()), Vector(count)};
  for (Index i = 0; i < count; ++i) {
    const Index j = partners[i];
    misfit.fitted[i] = model.values[j];
    misfit.residuals.segment<2>(2 * i) << residual(i, j).real(), residual(i, j).imag();
    for (Index unknown = 0; unknown < model.derivatives.cols(); ++unknown) {
      const Complex slope = weights[i] * bend(i, j) * bend(i, j) * model.derivatives(j, unknown);
      misfit.jacobian.col(unknown).segment<2>(2 * i) << slope.real(), slope.imag();
    }
  }
  return misfit;
}

}  // namespace steklov
