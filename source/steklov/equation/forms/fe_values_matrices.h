#pragma once

#include <deal.II/fe/fe_values.h>

#include "steklov/base/dimension.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"

// The forms on one cell by deal.II's FEValues, which share neither the geometry nor the summation with the
// fast path.
namespace steklov {

/// Re K, Im K, Re Mn and Im Mn on one cell, component by component. One that is 0 stays empty.
template <int dim>
std::array<RealMatrix, 4> cell_matrices(const dealii::FEValues<dim>& values, const Problem& problem) {
  const Index points = values.n_quadrature_points;
  const Index nodes = values.dofs_per_cell;
  const Index components = components_of(problem, dim);
  const Index slots = components * (dim + 1);
  const unsigned material = values.get_cell()->material_id();
  const bool is_constant = is_constant_in(problem, material);
  // The value and the derivatives of each shape function, and the four integrands, point by point.
  RealMatrix shapes((dim + 1) * points, nodes);
  std::array<RealMatrix, 4> integrands;
  integrands.fill(RealMatrix(slots, slots * points));
  announce_points(problem, material, points, [&](Index q) { return to_point(values.quadrature_point(q)); });
  Integrand::Table stiffness;
  Integrand::Table mass;
  for (Index q = 0; q < points; ++q) {
    if (q == 0 || !is_constant) {
      Site site = site_at(problem, to_point(values.quadrature_point(q)), material, dim);
      mass = problem.equation->weak_form(site).matrix();
      site.k2n = 0;
      stiffness = problem.equation->weak_form(site).matrix();
      mass = (stiffness - mass) / (site.wavenumber > 0 ? site.wavenumber * site.wavenumber : 1);
    }
    for (Index entry = 0; entry < slots * slots; ++entry) {
      const Complex k = values.JxW(q) * stiffness(entry);
      const Complex m = values.JxW(q) * mass(entry);
      const std::array<double, 4> parts{k.real(), k.imag(), m.real(), m.imag()};
      for (std::size_t part = 0; part < parts.size(); ++part) {
        integrands[part](q * slots * slots + entry) = parts[part];
      }
    }
    for (const unsigned i : values.dof_indices()) {
      shapes((dim + 1) * q, i) = values.shape_value(i, q);
      std::copy_n(to_point(values.shape_grad(i, q)).begin(), dim, &shapes((dim + 1) * q + 1, i));
    }
  }
  std::array<RealMatrix, 4> matrices;
  RealMatrix fluxes(shapes.rows(), nodes);
  for (std::size_t part = 0; part < matrices.size(); ++part) {
    if ((integrands[part].array() == 0).all()) {
      continue;
    }
    matrices[part].resize(components * nodes, components * nodes);
    for (Index pair = 0; pair < components * components; ++pair) {
      const Index a = pair % components;
      const Index b = pair / components;
      for (Index q = 0; q < points; ++q) {
        fluxes.middleRows<dim + 1>((dim + 1) * q) =
            integrands[part]
                .block<dim + 1, dim + 1>(a * (dim + 1), q * slots + b * (dim + 1))
                .lazyProduct(shapes.middleRows<dim + 1>((dim + 1) * q));
      }
      matrices[part].block(a * nodes, b * nodes, nodes, nodes) = RealMatrix(shapes.transpose() * fluxes);
    }
  }
  return matrices;
}

/// A form on one face, for the listed shape functions, component by component. `form_at` takes a point and
/// the normal.
template <int dim, typename FormAt>
RealMatrix face_matrix(const dealii::FEFaceValues<dim>& values, const std::vector<unsigned>& functions,
                       const Problem& problem, const FormAt& form_at) {
  const auto count = static_cast<Index>(functions.size());
  const Index components = components_of(problem, dim);
  RealMatrix matrix = RealMatrix::Zero(components * count, components * count);
  for (const unsigned q : values.quadrature_point_indices()) {
    const Eigen::Matrix3d mass =
        values.JxW(q) * form_at(to_point(values.quadrature_point(q)), to_point(values.normal_vector(q)));
    for (Index j = 0; j < matrix.cols(); ++j) {
      for (Index i = 0; i < matrix.rows(); ++i) {
        matrix(i, j) += mass(i / count, j / count) * values.shape_value(functions[i % count], q) *
                        values.shape_value(functions[j % count], q);
      }
    }
  }
  return matrix;
}

}  // namespace steklov
