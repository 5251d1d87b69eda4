#pragma once

#include <steklov/discretization/space.h>
#include <steklov/equation/material_property.h>

namespace steklov {

struct SampledCell;
struct CellForms;

/// How quickly solutions vary near a point. A wave has the speed √(modulus / n) and the wavenumber
/// √(inertia / modulus). These choose meshes and guess where to search; a mesh that cannot carry the slowest
/// wave is reported as too coarse.
struct Waves {
  /// The coefficient of the term without derivatives, which is k²n as a rule.
  Complex inertia{};
  /// The modulus of the slowest wave. It must be positive.
  double modulus = 1;
  /// A flat boundary has a family of waves for each component, with −λw ≈ this times their wavenumber.
  Point surface_moduli{1, 1, 1};
  /// The factor by which a near constraint, such as incompressibility, magnifies the energy of an error.
  /// Without one it is 1.
  double locking = 1;
};

/// A rate of change of a `Site`'s medium.
struct Variation {
  double wavenumber = 0;
  Complex index{};
  Complex k2n{};
};

/// What the output calls a solution. Names consist of letters.
struct FieldNames {
  std::string symbol = "u";
  /// The names of the components, of which a field uses as many as it has.
  std::array<std::string, 3> components{"x", "y", "z"};
};

/// The eigenproblem a(u, v) + λ b(u, v) = 0 for all v, chosen by Equation/Model. A plugin needs only
/// `weak_form`: the defaults derive the rest from it. Several threads call the const members at once.
class Equation : public Plugin {
 public:
  /// The integrand of a over the domain: complex symmetric, with an elliptic real part.
  virtual Integrand weak_form(const Site& at) const = 0;
  /// The integrand of b over the Steklov boundary, before the weight w: real, positive semidefinite, and
  /// without gradients. The default is u·v.
  virtual Integrand boundary_form(const Site& at) const;

  /// With edge elements: b sees only the projection of the trace on the fields without surface divergence.
  virtual bool ignores_surface_gradients() const { return false; }

  virtual ElementType element(unsigned /*dimension*/) const { return {}; }
  virtual FieldNames field_names() const { return {}; }
  /// The default tries plane waves of several directions in the weak form. It does not suit edge elements,
  /// which have one family of surface waves.
  virtual Waves waves(const Site& at) const;
  /// The derivative of the weak form in the direction of the variation. The default is a central difference.
  virtual Integrand derivative(const Site& at, const Variation& variation) const;

  /// The size of the moduli; 1 leaves it to `waves`. With the boundary form and the domain's radius it gives
  /// `rim::Settings::unit`, unless that is set.
  virtual double unit(const Site& /*at*/) const { return 1; }

  /// Called before each solve, so that the equation can refuse a dimension or look up material names.
  virtual void prepare(const Mesh& /*mesh*/) {}
  /// Called after `prepare`, so that the equation can refuse a wavenumber.
  virtual void check(const Problem& /*problem*/) const {}
  /// The properties that the weak form uses. The library prepares them, and examines their formulas for
  /// jumps.
  virtual std::vector<const MaterialProperty*> properties() const { return {}; }
  /// Unless this is true, a medium with a coefficient a is refused.
  virtual bool takes_coefficient() const { return false; }
  /// False promises that the forms vary only with k²n, a and the properties. Otherwise they can only be
  /// sampled, so a tolerance starts from a finer mesh.
  virtual bool uses_position() const { return true; }
  /// If a formula gives them: the eigenvalues, down to the real part `leftmost`, of a disk that is the same
  /// everywhere as at the site. A convergence study measures its errors against them.
  virtual std::vector<Complex> disk_eigenvalues(const Site& /*at*/, double /*radius*/,
                                                double /*leftmost*/) const {
    return {};
  }

  /// The matrix of a on a cell, before constraints: component by component, and in each the nodes with x
  /// running fastest. The default integrates `weak_form`; override it for speed alone. Edge elements do not
  /// call it.
  virtual void cell_matrix(const Space& space, const Problem& problem, std::size_t cell,
                           Eigen::Map<Matrix> matrix) const;
  /// Adds the energies of given functions on a cell. The default integrates `weak_form`; override it for
  /// speed alone. Its arguments are internal.
  virtual void add_energies(const SampledCell& cell, CellForms& forms) const;
};

}  // namespace steklov
