// Time-harmonic Maxwell's equations for the electric field, with the relative permittivity n:
//     curl curl E − k²n E = 0,    (curl E) × ν + λ w S E_T = 0 on the Steklov boundary.
// In the modified problem of Camaño, Lackner and Monk (SIAM J. Math. Anal. 49, 2017), S projects on the
// tangential fields without surface divergence. In the unmodified one it is the identity, and the eigenvalues
// also accumulate at 0. A Dirichlet part is a perfect electric conductor, and a Neumann part a perfect
// magnetic one.
#include <steklov/equation/maxwell.h>

namespace steklov {
namespace {

class Maxwell : public Equation {
 public:
  explicit Maxwell(bool is_modified = true) : is_modified_(is_modified) {}

  void declare(const Section& section) override {
    section.add("Modified", is_modified_,
                "The boundary form sees only the part of the trace that has no surface divergence. If false, "
                "the eigenvalues also "
                "accumulate at 0, so the region must keep away from it.");
  }

  ElementType element(unsigned /*dimension*/) const override { return {3, ElementType::Family::nedelec}; }
  bool ignores_surface_gradients() const override { return is_modified_; }
  FieldNames field_names() const override { return {"E"}; }
  bool uses_position() const override { return false; }

  void prepare(const Mesh& mesh) override {
    if (mesh.dimension() != 3) {
      throw ParameterError(
          "Equation/Model",
          "Maxwell's equations need three dimensions: set Dimension = 3, and a solid geometry");
    }
  }

  void check(const Problem& problem) const override {
    if (problem.wavenumber == 0) {
      throw ParameterError(
          "Medium/Wavenumber",
          "Maxwell's equations need k > 0: for k = 0 every gradient solves them, whatever λ is");
    }
  }

  Integrand weak_form(const Site& at) const override {
    return {at, [&](const Field& u, const Field& v) {
              return inner(curl(u), curl(v)) - at.k2n * inner(u.value, v.value);
            }};
  }

  /// This is exact, where a difference quotient would lose a small k²n.
  Integrand derivative(const Site& at, const Variation& variation) const override {
    return {at, [&](const Field& u, const Field& v) { return -variation.k2n * inner(u.value, v.value); }};
  }

  Waves waves(const Site& at) const override { return {at.k2n}; }

 private:
  bool is_modified_;
};

const Registration<Equation, Maxwell> maxwell_plugin(
    "Maxwell", "curl curl E − k²n E = 0 in three dimensions, with the permittivity n.");

}  // namespace

std::shared_ptr<Equation> maxwell(bool is_modified) {
  return std::make_shared<Maxwell>(is_modified);
}

}  // namespace steklov
