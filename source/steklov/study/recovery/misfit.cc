#include "steklov/study/recovery/misfit.h"

#include "steklov/refinement/estimates/matching.h"

namespace steklov {
namespace {

/// The factor (μ − p) / (λ − p). p lies a few spacings down, so that it hardly bends the distances to the
/// neighbours.
Complex bend(Complex observed, Complex model, double spacing) {
  const Complex p(observed.real(), std::min(observed.imag(), 0.0) - 4 * spacing - std::abs(observed));
  return (observed - p) / (model - p);
}

}  // namespace

std::vector<EigenvalueList> lists_of(const std::vector<ObservedEigenvalue>& observed) {
  std::vector<EigenvalueList> lists;
  for (Index i = 0; i < static_cast<Index>(observed.size()); ++i) {
    if (i == 0 || observed[i].wavenumber != observed[i - 1].wavenumber) {
      lists.push_back({i, 0});
    }
    ++lists.back().count;
  }
  return lists;
}

Misfit compare(const std::vector<ObservedEigenvalue>& observed, const Eigen::VectorXd& weights,
               const Matrix& decorrelation, const std::vector<ModelSpectrum>& model, double spacing) {
  const auto residual = [&](Index i, Complex value) {
    return weights[i] * (value - observed[i].value) * bend(observed[i].value, value, spacing);
  };
  const Index unknowns = model[0].derivatives.cols();
  Vector fitted(weights.size());
  Matrix rows(weights.size(), unknowns + 1);  // the derivatives, and then the residual
  auto spectrum = model.begin();
  for (const EigenvalueList& list : lists_of(observed)) {
    const RealMatrix costs = RealMatrix::NullaryExpr(
        list.count, spectrum->values.size(),
        [&](Index i, Index j) { return std::norm(residual(list.first + i, spectrum->values[j])); });
    const std::vector<int> partners =
        match(costs, Eigen::VectorXd::Constant(list.count, 2 * costs.rowwise().maxCoeff().sum() + 1),
              Eigen::VectorXd::Zero(costs.cols()));
    for (Index i = list.first; i < list.first + list.count; ++i) {
      const Index j = partners[i - list.first];
      fitted[i] = spectrum->values[j];
      const Complex factor = bend(observed[i].value, fitted[i], spacing);
      rows.row(i).head(unknowns) = weights[i] * factor * factor * spectrum->derivatives.row(j);
      rows(i, unknowns) = residual(i, fitted[i]);
    }
    ++spectrum;
  }
  if (decorrelation.size() > 0) {
    decorrelation.triangularView<Eigen::Lower>().solveInPlace(rows);
  }
  return {real_form(rows.col(unknowns)), real_form(rows.leftCols(unknowns)), fitted};
}

RealMatrix real_form(const Matrix& matrix) {
  RealMatrix parts(2 * matrix.rows(), matrix.cols());
  parts << matrix.real(), matrix.imag();
  return parts;
}

}  // namespace steklov
