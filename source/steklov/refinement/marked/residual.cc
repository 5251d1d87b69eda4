#include <deal.II/hp/fe_values.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/error_estimator.h>
#include <steklov/discretization/dof_system.h>
#include <steklov/refinement/plugins.h>

#include "steklov/base/dimension.h"
#include "steklov/discretization/coefficients.h"
#include "steklov/spectrum/normalization.h"

namespace steklov {
namespace {

/// An eigenfunction, scaled by the root of its dual weight, so that squared residuals add up to eigenvalue
/// errors.
struct Mode {
  Complex eigenvalue;
  Vector values;
};

std::vector<Mode> reported_modes(const Assessment& assessment) {
  const Solution& solution = assessment.solution;
  std::vector<Mode> modes;
  for (const std::size_t entry : assessment.reported) {
    const Matrix& functions = solution.eigenfunctions[entry];
    const double weight =
        dual_scaling(solution, entry).norm() / std::sqrt(static_cast<double>(functions.cols()));
    for (Index j = 0; j < functions.cols(); ++j) {
      modes.push_back({solution.spectrum.eigenvalues[entry].value, std::sqrt(weight) * functions.col(j)});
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
    for (const Eigen::VectorXd& part : {mode.values.real().eval(), mode.values.imag().eval()}) {
      parts.emplace_back(part.data(), part.data() + part.size());
    }
  }
  std::vector<double> sums(system.dof_handler().get_triangulation().n_active_cells());
  // One function a call: the call for several takes other containers from deal.II 9.6 on.
  for (const dealii::Vector<double>& part : parts) {
    dealii::Vector<float> error(sums.size());
    Kelly::estimate(system.mappings()[system.mappings().size() - 1], system.dof_handler(),
                    system.face_quadratures(),
                    std::map<dealii::types::boundary_id, const dealii::Function<dim>*>(), part, error, {},
                    nullptr, dealii::numbers::invalid_unsigned_int, dealii::numbers::invalid_subdomain_id,
                    dealii::numbers::invalid_material_id, Kelly::face_diameter_over_twice_max_degree);
    std::transform(error.begin(), error.end(), sums.begin(), sums.begin(),
                   [](double root, double sum) { return sum + root * root; });
  }
  return sums;
}

/// Σ over the modes of ∫|Σᵢ uᵢ(cᵢ + λ dᵢ)|², where terms(q, rows) fills in the rows c and d at a point.
template <int dim, typename Terms>
double squared_norm(const dealii::FEValuesBase<dim>& values, const Matrix& local,
                    const std::vector<Mode>& modes, const Terms& terms) {
  double sum = 0;
  Eigen::Matrix<Complex, 2, Eigen::Dynamic> rows(2, local.rows());
  for (const unsigned q : values.quadrature_point_indices()) {
    terms(q, rows);
    const Matrix parts = rows * local;
    for (Index j = 0; j < local.cols(); ++j) {
      sum += values.JxW(q) * std::norm(parts(0, j) + modes[j].eigenvalue * parts(1, j));
    }
  }
  return sum;
}

/// Adds (h/p)² ‖Δu + k²n u‖² and h/p ‖∂u/∂ν + λ w u‖².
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
    Matrix local(dofs.size(), modes.size());
    for (Index j = 0; j < local.cols(); ++j) {
      local.col(j) = modes[j].values(dofs);
    }
    const double size = cell->diameter() / cell->get_fe().degree;
    double& sum = sums[cell->active_cell_index()];
    cell_values.reinit(cell);
    const dealii::FEValues<dim>& inner = cell_values.get_present_fe_values();
    sum += size * size * squared_norm(inner, local, modes, [&](unsigned q, auto& rows) {
             const Complex k2n =
                 std::pow(problem.wavenumber, 2) *
                 checked_index(problem, to_point(inner.quadrature_point(q)), cell->material_id(), dim);
             for (const unsigned i : inner.dof_indices()) {
               rows.col(i) << dealii::trace(inner.shape_hessian(i, q)) + k2n * inner.shape_value(i, q), 0;
             }
           });
    for (const unsigned face : cell->face_indices()) {
      if (!cell->at_boundary(face) || system.is_dirichlet(cell->face(face)->boundary_id())) {
        continue;
      }
      face_values.reinit(cell, face);
      const dealii::FEFaceValues<dim>& outer = face_values.get_present_fe_values();
      const bool is_steklov = system.is_steklov(cell->face(face)->boundary_id());
      sum += size * squared_norm(outer, local, modes, [&](unsigned q, auto& rows) {
               const double weight =
                   is_steklov ? checked_weight(problem, to_point(outer.quadrature_point(q)), dim) : 0;
               for (const unsigned i : outer.dof_indices()) {
                 rows.col(i) << outer.shape_grad(i, q) * outer.normal_vector(q),
                     weight * outer.shape_value(i, q);
               }
             });
    }
  }
}

template <bool with_equation>
class Residual : public Estimator {
 public:
  std::vector<double> indicators(const Mesh& mesh, const Problem& problem,
                                 const Assessment& assessment) const override {
    if (problem.medium->has_coefficient()) {
      throw ParameterError("Refinement/Estimator",
                           "with a coefficient in the principal part, use 'dual weighted'");
    }
    if (mesh.is_distributed()) {
      throw ParameterError("Refinement/Estimator", "with several processes, use 'dual weighted'");
    }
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
