// An equation whose scales the program cannot know: the magnetic Laplacian (∇ − iA)² with A = 100 (−y, x).
#include <steklov/equation/equation.h>

namespace {

/// The two components are the real and the imaginary part of u.
class Magnetic : public steklov::Equation {
 public:
  void declare(const steklov::Section& section) override {
    section.add("Field", field_, "Half the magnetic field.", -1e4, 1e4);
  }
  steklov::ElementType element(unsigned /*dimension*/) const override { return {2}; }
  steklov::Integrand weak_form(const steklov::Site& site) const override {
    const auto covariant = [&](const steklov::Field& u, unsigned axis) {
      const double potential = field_ * (axis == 0 ? -site.position[1] : site.position[0]);
      return steklov::Complex(u.gradient[0][axis], u.gradient[1][axis]) -
             steklov::Complex(0, potential) * steklov::Complex(u.value[0], u.value[1]);
    };
    return {site, [&](const steklov::Field& u, const steklov::Field& v) {
              return std::real(covariant(u, 0) * std::conj(covariant(v, 0)) +
                               covariant(u, 1) * std::conj(covariant(v, 1)));
            }};
  }

 private:
  double field_ = 1;
};

const steklov::Registration<steklov::Equation, Magnetic> registration("magnetic",
                                                                      "a constant magnetic field.");

}  // namespace
