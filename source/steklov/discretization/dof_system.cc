#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <steklov/discretization/dof_system.h>

#include <mutex>

#include "steklov/base/deal_ii_versions.h"
#include "steklov/base/text.h"
#include "steklov/discretization/boundary_parts.h"
#include "steklov/discretization/cell_table.h"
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

template <int dim>
bool is_marked_at_some_level(const dealii::Triangulation<dim>& mesh, int line_index,
                             const std::vector<bool>& marks) {
  const dealii::TriaAccessor<1, dim, dim> line(&mesh, 0, line_index);
  return marks[line_index] ||
         (line.has_children() && is_marked_at_some_level(mesh, line.child_index(0), marks));
}

}  // namespace

template <int dim>
DofSystem<dim>::DofSystem(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree)
    : dof_handler_(mesh.triangulation<dim>()) {
  BoundaryParts parts(mesh, boundary);
  parts.require_steklov_part(mesh);
  dirichlet_ = std::move(parts.dirichlet);
  not_steklov_ = std::move(parts.not_steklov);
  sheets_ = std::move(parts.sheets);
  distribute(mesh, extra_degree);

  reinit_constraints(constraints_, dof_handler_.locally_owned_dofs(),
                     dealii::DoFTools::extract_locally_relevant_dofs(dof_handler_));
  if (mesh.has_mixed_degrees() || mesh.is_distributed() || mesh.triangulation<dim>().has_hanging_nodes()) {
    dealii::DoFTools::make_hanging_node_constraints(dof_handler_, constraints_);
  }
  if (!dirichlet_.empty()) {
    constrain_dirichlet_dofs();
  }
  constraints_.close();
}

// A coarse cell may touch a Dirichlet face of its finer neighbours with a line alone. Its DoFs on that line
// rule theirs, so the DoFs are found by vertices and lines, and not only by faces.
template <int dim>
void DofSystem<dim>::constrain_dirichlet_dofs() {
  const dealii::Triangulation<dim>& mesh = dof_handler_.get_triangulation();
  const auto is_held = [&](const auto& face) {
    return face->at_boundary() ? is_dirichlet(face->boundary_id()) : is_sheet(face->index());
  };
  std::vector<bool> held_vertices(mesh.n_vertices());
  std::vector<bool> held_lines(mesh.n_raw_lines());
  for (const auto& face : mesh.active_face_iterators()) {
    for (unsigned v = 0; is_held(face) && v < face->n_vertices(); ++v) {
      held_vertices[face->vertex_index(v)] = true;
      if constexpr (dim == 3) {
        held_lines[face->line_index(v)] = true;
      } else {
        held_lines[face->index()] = true;
      }
    }
  }
  std::vector<dealii::types::global_dof_index> dofs;
  for (const auto& cell : dof_handler_.active_cell_iterators()) {
    const auto vertices = cell->vertex_indices();
    if (cell->is_artificial() || std::none_of(vertices.begin(), vertices.end(), [&](unsigned v) {
          return held_vertices[cell->vertex_index(v)];
        })) {
      continue;
    }
    const dealii::FiniteElement<dim>& element = cell->get_fe();
    dofs.resize(element.n_dofs_per_cell());
    cell->get_dof_indices(dofs);
    // A cell lists the DoFs of its vertices, then those inside its lines, then those inside its faces.
    auto next = dofs.begin();
    const auto take = [&](unsigned count, bool are_held) {
      for (const auto end = next + count; next != end; ++next) {
        if (are_held && !constraints_.is_constrained(*next)) {
          constraints_.add_line(*next);
        }
      }
    };
    for (const unsigned v : vertices) {
      take(1, held_vertices[cell->vertex_index(v)]);
    }
    for (const unsigned line : cell->line_indices()) {
      take(element.n_dofs_per_line(), is_marked_at_some_level(mesh, cell->line_index(line), held_lines));
    }
    for (unsigned face = 0; dim == 3 && face < cell->n_faces(); ++face) {
      take(element.n_dofs_per_quad(face), is_held(cell->face(face)));
    }
  }
}

template <int dim>
void DofSystem<dim>::distribute(const Mesh& mesh, unsigned extra_degree) {
  const unsigned highest = mesh.max_degree() + extra_degree;
  if (mesh.has_triangles()) {
    if (!has_dof_system(mesh, extra_degree) || !mesh.triangulation<dim>().all_reference_cells_are_simplex()) {
      throw ParameterError(
          "Discretization/Cells",
          "this needs deal.II's own elements: quadrilaterals, hexahedra, or triangles of degree 1 "
          "or 2");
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
