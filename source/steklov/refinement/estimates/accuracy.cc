#include "steklov/refinement/estimates/accuracy.h"

#include "steklov/base/text.h"

namespace steklov {

double Accuracy::allowance(const rim::Eigenvalue& eigenvalue, double error) const {
  // An eigenvalue is 0 if rounding leaves it less than two digits; the matrices' own rounding takes one.
  // A small one that a coarse mesh has not resolved is not 0, so both its errors must reach that far.
  constexpr double two_digits = 100;
  constexpr double rounding = 1e-15;  // the rounding error of a Rayleigh quotient, over the unit
  const double size = std::abs(eigenvalue.value);
  const bool is_zero =
      size <= two_digits * std::max(rounding * unit, std::min(error, eigenvalue.error_bound));
  return std::max(absolute, relative * (is_zero ? unit : size));
}

double Accuracy::weight(const rim::Eigenvalue& eigenvalue, double error) const {
  return relative > 0 ? nominal() / allowance(eigenvalue, error) : 1;
}

double Accuracy::weight(const Assessment& assessment, const rim::Eigenvalue& eigenvalue, double error) const {
  const double distance = assessment.region.distance(eigenvalue.value);
  if (!assessment.watched || distance <= error) {
    return weight(eigenvalue, error);
  }
  // A neighbour has converged when it has three digits and keeps its distance. Beside an empty list it needs
  // the tolerance too, but for the growth of the error with the square of a value that is near a pole.
  const double own = allowance(eigenvalue, error);
  double allowed = std::min(1e-3 * std::max(std::abs(eigenvalue.value), distance), distance / 4);
  if (assessment.is_empty) {
    allowed = std::min(allowed, own * std::max(1.0, std::pow(distance / unit, 2)));
  }
  return nominal() / std::max({allowed, own, 10 * eigenvalue.error_bound});
}

Eigen::VectorXd Accuracy::weights(const Assessment& assessment) const {
  const std::vector<rim::Eigenvalue>& eigenvalues = assessment.solution.spectrum.eigenvalues;
  return Eigen::VectorXd::NullaryExpr(static_cast<Index>(eigenvalues.size()), [&](Index i) {
    return weight(assessment, eigenvalues[i], assessment.errors[i]);
  });
}

double Accuracy::merging_distance(const rim::Eigenvalue& eigenvalue) const {
  return allowance(eigenvalue, eigenvalue.error_bound) / 4;
}

std::string Accuracy::name() const {
  if (relative == 0) {
    return text("the tolerance ", absolute);
  }
  return text("the relative tolerance ", relative,
              absolute > 0 ? text(" with the tolerance ", absolute) : "");
}

std::string Accuracy::describe(double weighted_error) const {
  return relative == 0 ? text(weighted_error) : text(weighted_error / nominal(), " times the tolerance");
}

}  // namespace steklov
