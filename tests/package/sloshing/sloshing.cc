// Sloshing in a tank that is symmetric about the axis x = 0. The potential u(r, z) cos mθ has
//     ∫ (∇u·∇v + m² u v / r²) r dr dz + λ ∫ u v r ds = 0,
// with the second integral over the free surface.
#include <steklov/equation/equation.h>

namespace {

using steklov::Field;
using steklov::inner;
using steklov::Integrand;
using steklov::Site;

class Sloshing : public steklov::Equation {
 public:
  void declare(const steklov::Section& section) override {
    section.add("Nodal diameters", m_, "m. Above 0, make the axis a Dirichlet part.");
  }

  Integrand weak_form(const Site& at) const override {
    const double r = at.position[0];
    return {at, [&](const Field& u, const Field& v) {
              return r * inner(u.gradient, v.gradient) + m_ * m_ / r * inner(u.value, v.value);
            }};
  }

  Integrand boundary_form(const Site& at) const override {
    return {at, [&](const Field& u, const Field& v) { return at.position[0] * inner(u.value, v.value); }};
  }

 private:
  unsigned m_ = 1;
};

const steklov::Registration<steklov::Equation, Sloshing> sloshing("sloshing", "a liquid in a round tank.");

}  // namespace
