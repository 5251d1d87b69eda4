#include "steklov/equation/forms/cell_forms.h"

#include <Eigen/LU>

#include "steklov/equation/forms/pull_back.h"
#include "steklov/equation/forms/sampled_cell.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/revolution.h"
#include "steklov/equation/sites.h"

namespace steklov {
namespace {

CellFunctions coordinates_of(const CellMap& map) {
  Matrix nodal = Matrix::Zero(map.dimension() - 1, map.nodes.rows());
  nodal.row(0).imag() = map.nodes.col(1);
  for (Index row = 0; row < nodal.rows(); ++row) {
    nodal.row(row).real() = map.nodes.col(2 * row);
  }
  return {map.degree, nodal.col(0), nodal.colwise() - nodal.col(0)};
}

/// The slots of every function at a point, one function a column.
template <int dim>
void fill_slots(const Sampled& u, Index q, Matrix& slots) {
  for (Index row = 0; row < u.values.rows(); ++row) {
    Complex* own = slots.data() + row * (dim + 1);
    own[0] = u.values(row, q);
    for (int d = 0; d < dim; ++d) {
      own[d + 1] = u.derivatives[d](row, q);
    }
  }
}

/// Adds to the norms by which rough coefficients and rounding are measured. `form` is pulled back.
template <int dim>
void add_norms(const Integrand::Table& form, const Matrix& slots,
               const Eigen::Matrix<double, dim, dim>& inverse, double volume, double wavenumber,
               CellForms& forms) {
  for (Index s = 0; s < slots.rows(); s += dim + 1) {
    Eigen::Matrix<double, dim + 1, 1> diagonal;
    for (int d = 0; d <= dim; ++d) {
      diagonal[d] = std::sqrt(std::norm(form(s + d, s + d)));
    }
    forms.stiffness.row(s / (dim + 1)).template head<dim>() += diagonal.template tail<dim>();
    for (Index j = 0; j < slots.cols(); ++j) {
      const Eigen::Matrix<Complex, dim + 1, 1> own = slots.col(j).segment<dim + 1>(s);
      // A modulus multiplies (div u)² at worst, which is at most d·|∇u|².
      forms.gradient_squares[j] +=
          volume * dim * inverse.transpose().lazyProduct(own.template tail<dim>()).squaredNorm();
      forms.value_squares[j] += volume * wavenumber * wavenumber * std::norm(own[0]);
      forms.magnitudes[j] += diagonal.dot(own.cwiseAbs2());
    }
  }
}

template <int dim>
void add_general_energies(const SampledCell& cell, CellForms& forms) {
  const auto& [problem, dimension, material, weights, geometry, u, pairs] = cell;
  const bool is_constant = is_constant_in(problem, material);
  const Index functions = forms.magnitudes.size();
  Matrix slots((dim + 1) * components_of(problem, dim), functions);
  Matrix fluxes(slots.rows(), functions);
  std::optional<Integrand> integrand;
  for (Index q = 0; q < weights.size(); ++q) {
    const Eigen::Matrix<double, dim, dim> jacobian = geometry.jacobian<dim>(q);
    const Eigen::Matrix<double, dim, dim> inverse = jacobian.inverse();
    const double volume = weights[q] * std::abs(jacobian.determinant());
    if (q == 0 || !is_constant) {
      integrand = problem.equation->weak_form(site_at(problem, geometry.position(q), material, dim));
    }
    const Integrand::Table form = pull_back<dim>(*integrand, inverse, volume);
    fill_slots<dim>(u, q, slots);
    fluxes = form.lazyProduct(slots);
    for (Index pair = 0; pair < forms.a.size(); ++pair) {
      forms.a[pair] += slots.col(pairs[pair].first).cwiseProduct(fluxes.col(pairs[pair].second)).sum();
    }
    add_norms<dim>(form, slots, inverse, volume * circumference_at(problem, geometry.position(q)),
                   problem.wavenumber, forms);
  }
}

/// A Steklov face adds to b, and a Robin face to a.
template <int dim>
void add_face_terms(const SampledCell& side, const CellShape& shape, int face, CellForms& forms) {
  const auto& [problem, dimension, material, weights, geometry, u, pairs] = side;
  const Index components = components_of(problem, dim);
  const bool is_robin = shape.faces[face] == FaceKind::robin;
  Vector& form = is_robin ? forms.a : forms.b;
  for (Index q = 0; q < weights.size(); ++q) {
    const Eigen::Matrix<double, dim, dim> jacobian = geometry.jacobian<dim>(q);
    // Nanson's formula: ν ds = det J · J⁻ᵀ N dS
    const Eigen::Matrix<double, dim, 1> across = jacobian.inverse().row(face / 2) * (face % 2 == 0 ? -1 : 1);
    const double area = weights[q] * std::abs(jacobian.determinant()) * across.norm();
    Point normal{};
    Eigen::Matrix<double, dim, 1>::Map(normal.data()) = across.normalized();
    const Point position = geometry.position(q);
    const Complex h = is_robin ? checked_robin(problem, shape.robin_parts[face], position, dim) : 1;
    const Eigen::Matrix3d mass =
        area * (is_robin ? boundary_form_at : boundary_mass_at)(problem, position, normal, material, dim);
    const double measure = area * circumference_at(problem, position);
    const Eigen::Map<const Matrix> values(u.values.col(q).data(), components, forms.trace_squares.size());
    for (Index b = 0; b < components; ++b) {
      for (Index a = 0; a < components; ++a) {
        const Complex factor = h * mass(a, b);
        for (Index pair = 0; mass(a, b) != 0 && pair < form.size(); ++pair) {
          form[pair] += factor * values(a, pairs[pair].first) * values(b, pairs[pair].second);
        }
      }
      (is_robin ? forms.robin_squares : forms.trace_squares) += measure * values.row(b).cwiseAbs2();
      if (is_robin) {
        forms.magnitudes += std::abs(h) * mass(b, b) * values.row(b).cwiseAbs2();
      }
    }
  }
}

}  // namespace

void Equation::add_energies(const SampledCell& cell, CellForms& forms) const {
  (cell.dimension == 2 ? add_general_energies<2> : add_general_energies<3>)(cell, forms);
}

CellForms::CellForms(const Problem& problem, const CellShape& shape, const CellMap& map, unsigned points,
                     const CellFunctions& functions, const Pairs& pairs)
    : a(Vector::Zero(static_cast<Index>(pairs.size()))), b(a) {
  const unsigned dimension = map.dimension();
  gradient_squares = value_squares = trace_squares = robin_squares = magnitudes =
      Eigen::VectorXd::Zero(functions.first.size() / components_of(problem, dimension));
  const CellFunctions coordinates = coordinates_of(map);
  const auto sampled_on = [&](int face) -> SampledCell {
    const Grid grid(dimension, points, face);
    SampledCell cell{problem,
                     dimension,
                     shape.material,
                     grid.weights(),
                     /*geometry=*/{grid, coordinates, /*with_derivatives=*/true},
                     /*functions=*/{grid, functions, /*with_derivatives=*/face == Grid::interior},
                     pairs};
    announce_points(problem, shape.material, cell.weights.size(),
                    [&](Index q) { return cell.geometry.position(q); });
    return cell;
  };
  problem.equation->add_energies(sampled_on(Grid::interior), *this);
  for (int face = 0; face < 2 * static_cast<int>(dimension); ++face) {
    if (shape.faces[face] == FaceKind::steklov || shape.faces[face] == FaceKind::robin) {
      (dimension == 2 ? add_face_terms<2> : add_face_terms<3>)(sampled_on(face), shape, face, *this);
    }
  }
}

}  // namespace steklov
