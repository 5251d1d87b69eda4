#include <deal.II/hp/fe_values.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/error_estimator.h>
#include <steklov/discretization/dof_system.h>
#include <steklov/refinement/plugins.h>

#include "rim/support/linear_algebra.h"
#include "steklov/base/deal_ii_versions.h"
#include "steklov/base/dimension.h"
#include "steklov/discretization/boundary_parts.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/mesh/reserved_parts.h"
#include "steklov/spectrum/normalization.h"

namespace steklov {
namespace {

/// An eigenfunction, scaled by the root of its dual weight, so that squared residuals add up to eigenvalue
/// errors.
struct Mode {
  Complex eigenvalue;
  /// A row for each component, a column for each DoF of the scalar space.
  Matrix values;
};

std::vector<Mode> reported_modes(const Assessment& assessment) {
  const Solution& solution = assessment.solution;
  const Index components = solution.space.n_components();
  std::vector<Mode> modes;
  for (const std::size_t entry : assessment.reported) {
    const Matrix& functions = solution.eigenfunctions[entry];
    const double weight =
        dual_scaling(solution, entry).norm() / std::sqrt(static_cast<double>(functions.cols()));
    for (Index j = 0; j < functions.cols(); ++j) {
      modes.push_back({solution.spectrum.eigenvalues[entry].value,
                       std::sqrt(weight) *
                           Matrix::Map(functions.col(j).data(), components, functions.rows() / components)});
    }
  }
  return modes;
}

/// Σ h/(2p) ‖[∂u/∂ν]‖² over each cell's inner faces.
template <int dim>
std::vector<double> jump_terms(const DofSystem<dim>& system, const std::vector<Mode>& modes) {
  using Kelly = dealii::KellyErrorEstimator<dim>;
  std::vector<dealii::Vector<double>> parts;
  for (const Mode& mode : modes) {
    for (const Vector component : mode.values.rowwise()) {
      for (const Eigen::VectorXd& part : {component.real().eval(), component.imag().eval()}) {
        parts.emplace_back(part.data(), part.data() + part.size());
      }
    }
  }
  std::vector<double> sums(system.dof_handler().get_triangulation().n_active_cells());
  // Each call takes one function, since the call for several takes other containers from deal.II 9.6 on.
  for (const dealii::Vector<double>& part : parts) {
    dealii::Vector<float> error(sums.size());
    Kelly::estimate(mapping_for_kelly(system.mappings()[system.mappings().size() - 1]), system.dof_handler(),
                    system.face_quadratures(),
                    std::map<dealii::types::boundary_id, const dealii::Function<dim>*>(), part, error, {},
                    nullptr, dealii::numbers::invalid_unsigned_int, dealii::numbers::invalid_subdomain_id,
                    dealii::numbers::invalid_material_id, Kelly::face_diameter_over_twice_max_degree);
    std::transform(error.begin(), error.end(), sums.begin(), sums.begin(),
                   [](double root, double sum) { return sum + root * root; });
  }
  return sums;
}

/// Σ over the modes of ∫|Σᵢ uᵢ(cᵢ + λ dᵢ)|² / modulus², which is on the scale of the jumps. At a point,
/// terms(q, rows) fills in a row of c for each component, then those of d, and returns the modulus.
template <int dim, typename Terms>
double squared_norm(const dealii::FEValuesBase<dim>& values, const Problem& problem, const Matrix& local,
                    const std::vector<Mode>& modes, const Terms& terms) {
  const Index components = components_of(problem, dim);
  double sum = 0;
  Matrix rows(2 * components, local.rows());
  for (const unsigned q : values.quadrature_point_indices()) {
    const double modulus = terms(q, rows);
    const Matrix parts = rim::product(rows, local);
    for (Index j = 0; j < local.cols(); ++j) {
      sum +=
          values.JxW(q) / (modulus * modulus) *
          (parts.col(j).head(components) + modes[j].eigenvalue * parts.col(j).tail(components)).squaredNorm();
    }
  }
  return sum;
}

/// div(flux) less the terms without a derivative of v, on each shape function. The moduli are constant.
template <int dim>
void fill_cell_residuals(const dealii::FEValues<dim>& values, unsigned q, const Integrand::Table& form,
                         Matrix& rows) {
  const Index components = rows.rows() / 2;
  rows.setZero();
  for (Index column = 0; column < rows.cols(); ++column) {
    const unsigned i = column / components;
    for (Index a = 0; a < components; ++a) {
      const auto block = form.block<dim + 1, dim + 1>(a * (dim + 1), column % components * (dim + 1));
      rows(a, column) = -block(0, 0) * values.shape_value(i, q);
      for (int d = 0; d < dim; ++d) {
        rows(a, column) += (block(d + 1, 0) - block(0, d + 1)) * values.shape_grad(i, q)[d];
        for (int e = 0; e < dim; ++e) {
          rows(a, column) += block(d + 1, e + 1) * values.shape_hessian(i, q)[d][e];
        }
      }
    }
  }
}

/// The normal flux of each shape function, and below it the boundary form.
template <int dim>
void fill_face_residuals(const dealii::FEFaceValues<dim>& values, unsigned q, const Integrand::Table& form,
                         const Eigen::Matrix3d& mass, Matrix& rows) {
  const Index components = rows.rows() / 2;
  rows.setZero();
  for (Index column = 0; column < rows.cols(); ++column) {
    const unsigned i = column / components;
    for (Index a = 0; a < components; ++a) {
      const auto block = form.block<dim + 1, dim + 1>(a * (dim + 1), column % components * (dim + 1));
      for (int d = 0; d < dim; ++d) {
        Complex flux = block(d + 1, 0) * values.shape_value(i, q);
        for (int e = 0; e < dim; ++e) {
          flux += block(d + 1, e + 1) * values.shape_grad(i, q)[e];
        }
        rows(a, column) += values.normal_vector(q)[d] * flux;
      }
      rows(components + a, column) = mass(a, column % components) * values.shape_value(i, q);
    }
  }
}

/// Adds (h/p)² times the squared residual of the equation, and h/p times that of the boundary condition.
template <int dim>
void add_equation_terms(const DofSystem<dim>& system, const Problem& problem, const std::vector<Mode>& modes,
                        std::vector<double>& sums) {
  const auto& elements = system.dof_handler().get_fe_collection();
  const auto flags = dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values;
  dealii::hp::FEValues<dim> cell_values(system.mappings(), elements, system.cell_quadratures(),
                                        flags | dealii::update_hessians);
  dealii::hp::FEFaceValues<dim> face_values(system.mappings(), elements, system.face_quadratures(),
                                            flags | dealii::update_gradients | dealii::update_normal_vectors);
  for (const auto& cell : system.dof_handler().active_cell_iterators()) {
    std::vector<dealii::types::global_dof_index> dofs(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(dofs);
    Matrix local(components_of(problem, dim) * dofs.size(), modes.size());
    for (Index j = 0; j < local.cols(); ++j) {
      local.col(j) = Matrix(modes[j].values(Eigen::all, dofs)).reshaped();
    }
    const double size = cell->diameter() / cell->get_fe().degree;
    double& sum = sums[cell->active_cell_index()];
    cell_values.reinit(cell);
    const dealii::FEValues<dim>& inner = cell_values.get_present_fe_values();
    sum += size * size * squared_norm(inner, problem, local, modes, [&](unsigned q, Matrix& rows) {
             const Site site =
                 site_at(problem, to_point(inner.quadrature_point(q)), cell->material_id(), dim);
             fill_cell_residuals(inner, q, problem.equation->weak_form(site).matrix(), rows);
             return checked_waves(problem, site).modulus;
           });
    for (const unsigned face : cell->face_indices()) {
      if (!cell->at_boundary(face) || system.is_dirichlet(cell->face(face)->boundary_id())) {
        continue;
      }
      face_values.reinit(cell, face);
      const dealii::FEFaceValues<dim>& outer = face_values.get_present_fe_values();
      const bool is_steklov = system.is_steklov(cell->face(face)->boundary_id());
      sum += size * squared_norm(outer, problem, local, modes, [&](unsigned q, Matrix& rows) {
               const Site site =
                   static_site_at(problem, to_point(outer.quadrature_point(q)), cell->material_id(), dim);
               const Eigen::Matrix3d mass =
                   is_steklov ? boundary_mass_at(problem, site.position, to_point(outer.normal_vector(q)),
                                                 site.material, dim)
                              : Eigen::Matrix3d::Zero();
               fill_face_residuals(outer, q, problem.equation->weak_form(site).matrix(), mass, rows);
               return checked_waves(problem, site).modulus;
             });
    }
  }
}

template <bool with_equation>
class Residual : public Estimator {
 public:
  bool needs_hexahedra() const override { return true; }
  bool needs_whole_mesh() const override { return true; }

  void check(const Mesh& mesh, const Problem& problem) const override {
    if (moduli_may_vary(problem)) {
      throw ParameterError("Refinement/Estimator",
                           "with a coefficient in the principal part that may vary, use 'dual weighted'");
    }
    if (!has_dof_system(mesh, 0)) {
      throw ParameterError("Refinement/Estimator",
                           "on triangles or tetrahedra of this degree, use 'dual weighted'");
    }
    if (!BoundaryParts(mesh, problem.boundary).sheets.empty()) {  // the flux rightly jumps across those
      throw ParameterError("Refinement/Estimator",
                           "with Dirichlet sides inside the domain, use 'dual weighted'");
    }
    if (symmetry_of(mesh).has_orders() || !corners_of_part(mesh, far_part).empty() ||
        !problem.boundary.robin.empty()) {
      throw ParameterError("Refinement/Estimator",
                           "with Robin parts, or on a revolved or an exterior domain, use 'dual weighted'");
    }
  }

  std::vector<double> indicators(const Mesh& mesh, const Problem& problem,
                                 const Assessment& assessment) const override {
    const std::vector<Mode> modes = reported_modes(assessment);
    return with_dimension(mesh.dimension(), [&](auto dim) {
      const DofSystem<dim> system(mesh, problem.boundary);
      std::vector<double> sums = jump_terms(system, modes);
      if (with_equation) {
        add_equation_terms(system, problem, modes, sums);
      }
      return sums;
    });
  }
};

const Registration<Estimator, Residual<true>> residual("residual",
                                                       "the residuals of cells, faces and boundary.");
const Registration<Estimator, Residual<false>> kelly("Kelly", "the jumps of the normal derivative alone.");

}  // namespace
}  // namespace steklov
