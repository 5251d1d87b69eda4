// The forms of steklov/equation/revolution.h.
#include "steklov/base/text.h"
#include "steklov/equation/helmholtz/helmholtz_equation.h"
#include "steklov/equation/revolution.h"

namespace steklov {
namespace {

class RevolvedHelmholtz : public Equation {
 public:
  explicit RevolvedHelmholtz(unsigned order) : order_(order) {}

  unsigned order() const { return order_; }

  Integrand weak_form(const Site& at) const override {
    const double r = at.position[0];
    if (!(r > 0)) {
      throw ParameterError(
          "Geometry/Model",
          "the section of a revolved domain must lie in x ≥ 0, and reaches " + describe(at.position, 2));
    }
    const Tensor& a = at.coefficient;
    const double shear = (a[0][1] + a[1][0]) / 2;
    Integrand::Table table(3, 3);
    table << a[0][0] * order_ * order_ / (r * r) - at.k2n, 0, 0, 0, a[0][0], shear, 0, shear, a[1][1];
    return {at, Integrand::Table(2 * M_PI * r * table)};
  }
  Integrand boundary_form(const Site& at) const override { return mass(at, 1); }
  Integrand derivative(const Site& at, const Variation& variation) const override {
    return mass(at, -variation.k2n);
  }
  Waves waves(const Site& at) const override { return HelmholtzEquation().waves(at); }
  bool takes_coefficient() const override { return true; }

 private:
  static Integrand mass(const Site& at, Complex factor) {
    Integrand::Table table = Integrand::Table::Zero(3, 3);
    table(0, 0) = 2 * M_PI * std::max(at.position[0], 0.0) * factor;
    return {at, table};
  }

  unsigned order_;
};

}  // namespace

Problem problem_of_order(Problem problem, unsigned order) {
  problem.equation = std::make_shared<RevolvedHelmholtz>(order);
  return problem;
}

std::optional<unsigned> azimuthal_order(const Problem& problem) {
  const auto* revolved = dynamic_cast<const RevolvedHelmholtz*>(problem.equation.get());
  return revolved != nullptr ? std::optional(revolved->order()) : std::nullopt;
}

void require_helmholtz(const Problem& problem, const std::string& key, const std::string& subject) {
  if (dynamic_cast<const HelmholtzEquation*>(problem.equation.get()) == nullptr &&
      !azimuthal_order(problem)) {
    throw ParameterError(key,
                         subject + " is for the Helmholtz equation, not for elasticity, Maxwell or a plugin");
  }
}

}  // namespace steklov
