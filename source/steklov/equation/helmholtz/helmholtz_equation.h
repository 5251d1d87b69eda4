#pragma once

#include <steklov/equation/equation.h>

namespace steklov {

/// ∇·(a∇u) + k²n u = 0, with a(u, v) = ∫ ∇v·a∇u − k²n u v dx. All but `weak_form` is for speed or for more
/// digits than the defaults give.
class HelmholtzEquation : public Equation {
 public:
  Integrand weak_form(const Site& at) const override;
  Waves waves(const Site& at) const override;
  Integrand derivative(const Site& at, const Variation& variation) const override;
  bool takes_coefficient() const override { return true; }
  bool uses_position() const override { return false; }
  std::vector<Complex> disk_eigenvalues(const Site& at, double radius, double leftmost) const override;

  void cell_matrix(const Space& space, const Problem& problem, std::size_t cell,
                   Eigen::Map<Matrix> matrix) const override;
  void add_energies(const SampledCell& cell, CellForms& forms) const override;
};

}  // namespace steklov
