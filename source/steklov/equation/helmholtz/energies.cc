// a(u, v) = ∫ ∇v·a∇u − k²n u v dx for given functions, with a real metric and no call of the weak form.
#include <Eigen/LU>

#include "steklov/equation/forms/sampled_cell.h"
#include "steklov/equation/helmholtz/helmholtz_equation.h"
#include "steklov/equation/sites.h"

namespace steklov {
namespace {

template <int dim>
void add_scalar_energies(const SampledCell& cell, CellForms& forms) {
  using Square = Eigen::Matrix<double, dim, dim>;
  const auto& [problem, dimension, material, weights, geometry, u, pairs] = cell;
  const double k_squared = problem.wavenumber * problem.wavenumber;
  const std::optional<Complex> constant = problem.medium->constant_index(material, problem.wavenumber);
  const bool has_coefficient = problem.medium->has_coefficient();
  for (Index q = 0; q < weights.size(); ++q) {
    const Square jacobian = geometry.jacobian<dim>(q);
    const Square inverse = jacobian.inverse();
    const double volume = weights[q] * std::abs(jacobian.determinant());
    const Point position = geometry.position(q);
    const Square a =
        has_coefficient
            ? Square(checked_coefficient(problem, position, material, dim).template topLeftCorner<dim, dim>())
            : Square::Identity();
    const double softness = has_coefficient ? a.inverse().cwiseAbs().rowwise().sum().maxCoeff() : 1;
    const Square metric = volume * inverse * a * inverse.transpose();
    const Complex mass =
        volume * k_squared *
        (constant && k_squared > 0 ? *constant : checked_index(problem, position, material, dim));
    const double mass_size = std::sqrt(std::norm(mass));
    const Complex* values = u.values.col(q).data();
    std::array<const Complex*, dim> derivatives{};
    for (int d = 0; d < dim; ++d) {
      forms.stiffness(0, d) += metric(d, d);
      derivatives[d] = u.derivatives[d].col(q).data();
    }
    for (Index pair = 0; pair < forms.a.size(); ++pair) {
      const auto [i, j] = pairs[pair];
      Complex sum = -mass * (values[i] * values[j]);
      double energy = 0;
      for (int d = 0; d < dim; ++d) {
        Complex flux = metric(d, 0) * derivatives[0][j];
        for (int e = 1; e < dim; ++e) {
          flux += metric(d, e) * derivatives[e][j];
        }
        sum += derivatives[d][i] * flux;
        energy += derivatives[d][i].real() * flux.real() + derivatives[d][i].imag() * flux.imag();
      }
      forms.a[pair] += sum;
      if (i == j) {
        const double square = values[i].real() * values[i].real() + values[i].imag() * values[i].imag();
        forms.gradient_squares[i] += softness * energy;
        forms.value_squares[i] += volume * k_squared * square;
        forms.magnitudes[i] += energy + mass_size * square;
      }
    }
  }
}

}  // namespace

void HelmholtzEquation::add_energies(const SampledCell& cell, CellForms& forms) const {
  (cell.dimension == 2 ? add_scalar_energies<2> : add_scalar_energies<3>)(cell, forms);
}

}  // namespace steklov
