#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <steklov/discretization/dof_system.h>

#include <mutex>

#include "steklov/base/text.h"
#include "steklov/discretization/boundary_parts.h"
#include "steklov/discretization/elements/mappings.h"

namespace steklov {
namespace {

/// FE_Q of the degrees lowest to highest. High degrees are slow to set up, and copies of a collection share
/// them.
template <int dim>
dealii::hp::FECollection<dim> lagrange_elements(unsigned lowest, unsigned highest) {
  static std::mutex mutex;
  static std::map<std::pair<unsigned, unsigned>, dealii::hp::FECollection<dim>> cache;
  const std::lock_guard lock(mutex);
  for (unsigned degree = lowest; degree <= highest; ++degree) {
    if (cache.count({lowest, degree}) == 0) {
      auto collection = degree > lowest ? cache.at({lowest, degree - 1}) : dealii::hp::FECollection<dim>();
      collection.push_back(dealii::FE_Q<dim>(degree));
      cache.emplace(std::pair(lowest, degree), std::move(collection));
    }
  }
  return cache.at({lowest, highest});
}

}  // namespace

template <int dim>
DofSystem<dim>::DofSystem(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree)
    : dof_handler_(mesh.triangulation<dim>()) {
  BoundaryParts parts(mesh, boundary);
  dirichlet_ = std::move(parts.dirichlet);
  not_steklov_ = std::move(parts.not_steklov);
  if (!not_steklov_.empty() && not_steklov_.size() == mesh.triangulation<dim>().get_boundary_ids().size()) {
    throw ParameterError(dirichlet_.empty() ? "Boundary/Neumann" : "Boundary/Dirichlet",
                         "no Steklov boundary is left: every part is Neumann or Dirichlet");
  }
  distribute(mesh, extra_degree);

  constraints_.reinit(dealii::DoFTools::extract_locally_relevant_dofs(dof_handler_));
  if (mesh.has_mixed_degrees() || mesh.is_distributed() || mesh.triangulation<dim>().has_hanging_nodes()) {
    dealii::DoFTools::make_hanging_node_constraints(dof_handler_, constraints_);
  }
  for (const unsigned id : dirichlet_) {
    dealii::DoFTools::make_zero_boundary_constraints(dof_handler_, id, constraints_);
  }
  constraints_.close();
}

template <int dim>
void DofSystem<dim>::distribute(const Mesh& mesh, unsigned extra_degree) {
  const unsigned highest = mesh.max_degree() + extra_degree;
  if (mesh.has_triangles()) {
    if (dim != 2 || !mesh.triangulation<dim>().all_reference_cells_are_simplex()) {
      throw InputError("a triangulation must be all triangles, all quadrilaterals or all hexahedra");
    }
    if (highest > 2 || mesh.has_mixed_degrees()) {
      throw ParameterError("Discretization/Degree", "triangles take degree 1 or 2; quadrilaterals take any");
    }
    dof_handler_.distribute_dofs(dealii::FE_SimplexP<dim>(highest));
    mappings_.push_back(TriangleMapping<dim>(highest));
    cell_quadratures_.push_back(dealii::QGaussSimplex<dim>(highest + 1));
    face_quadratures_.push_back(dealii::QGauss<dim - 1>(highest + 1));
    return;
  }
  const unsigned lowest = mesh.has_mixed_degrees() ? 1 : highest;
  if (mesh.has_mixed_degrees()) {
    for (const auto& cell : dof_handler_.active_cell_iterators()) {
      cell->set_active_fe_index(mesh.degree(cell->active_cell_index()) + extra_degree - lowest);
    }
  }
  dof_handler_.distribute_dofs(lagrange_elements<dim>(lowest, highest));
  for (unsigned degree = lowest; degree <= highest; ++degree) {
    mappings_.push_back(dealii::MappingQ<dim>(degree));
    cell_quadratures_.push_back(dealii::QGauss<dim>(degree + 1));
    face_quadratures_.push_back(dealii::QGauss<dim - 1>(degree + 1));
  }
}

template class DofSystem<2>;
template class DofSystem<3>;

}  // namespace steklov
