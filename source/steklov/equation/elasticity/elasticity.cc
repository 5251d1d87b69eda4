// Time-harmonic elasticity with the density n and Lamé's moduli Λ and μ:
//     div σ(u) + k²n u = 0,    σ(u) = Λ div u I + 2μ ε(u),    σ(u)ν + λ w u = 0 on the Steklov boundary.
// A Neumann part is free of traction, and a Dirichlet part is clamped. In two dimensions it is plane strain.
#include <steklov/equation/elasticity.h>

#include "steklov/base/text.h"

namespace steklov {
namespace {

class Elasticity : public Equation {
 public:
  explicit Elasticity(MaterialProperty lame = 1.0, MaterialProperty shear = 1.0)
      : lame_(std::move(lame)), shear_(std::move(shear)) {}

  void declare(const Section& section) override {
    lame_.declare(section, "Lame modulus", "Material Lame moduli", "Λ, Lamé's first parameter.");
    shear_.declare(section, "Shear modulus", "Material shear moduli", "μ.");
  }

  ElementType element(unsigned dimension) const override { return {dimension}; }
  std::vector<const MaterialProperty*> properties() const override { return {&lame_, &shear_}; }
  bool uses_position() const override { return false; }

  Integrand weak_form(const Site& at) const override {
    const Moduli moduli = moduli_at(at);
    return {at, [&](const Field& u, const Field& v) {
              return moduli.lame * (divergence(u) * divergence(v)) +
                     moduli.shear * (2 * inner(strain(u), strain(v))) - at.k2n * inner(u.value, v.value);
            }};
  }

  Waves waves(const Site& at) const override {
    const auto [lame, shear] = moduli_at(at);
    // On a half space with k = 0: two families in the plane of the wave, and one across it.
    const Point surface{2 * shear.real(), (2.0 * shear * (lame + shear) / (lame + 3.0 * shear)).real(),
                        shear.real()};
    // Shear waves are the slowest, since Λ + 2μ > μ. Locking counts from Λ = μ on.
    return {at.k2n, shear.real(), surface, std::max(1.0, std::abs(lame + 2.0 * shear) / (3 * shear.real()))};
  }

 private:
  struct Moduli {
    Complex lame;
    Complex shear;
  };

  /// Every strain must store energy: a shear, and a dilatation, whose modulus is Λ + 2μ/d.
  Moduli moduli_at(const Site& at) const {
    const Moduli moduli{lame_(at), shear_(at)};
    const auto refuse = [&](const MaterialProperty& property, const std::string& name, double value) {
      throw ParameterError(property.key(at.material),
                           text("the moduli are not elliptic at ", describe(at.position, at.dimension),
                                ": the real part of ", name, " is ", value, ", and must be positive"));
    };
    const double bulk = moduli.lame.real() + 2 * moduli.shear.real() / at.dimension;
    if (!(moduli.shear.real() > 0)) {
      refuse(shear_, "the shear modulus", moduli.shear.real());
    } else if (!(bulk > 0)) {
      refuse(lame_, at.dimension == 2 ? "the bulk modulus Λ + μ" : "the bulk modulus Λ + 2μ/3", bulk);
    }
    return moduli;
  }

  MaterialProperty lame_;
  MaterialProperty shear_;
};

const Registration<Equation, Elasticity> elasticity_plugin(
    "elasticity", "div σ(u) + k²n u = 0, with the density n; plane strain in two dimensions.");

}  // namespace

std::shared_ptr<Equation> elasticity(MaterialProperty lame_modulus, MaterialProperty shear_modulus) {
  return std::make_shared<Elasticity>(std::move(lame_modulus), std::move(shear_modulus));
}

}  // namespace steklov
