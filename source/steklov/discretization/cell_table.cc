#include "steklov/discretization/cell_table.h"

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_tools.h>
#include <steklov/discretization/dof_system.h>

#include <numeric>
#include <utility>

#include "steklov/base/dimension.h"
#include "steklov/base/sorted.h"
#include "steklov/discretization/cell_copier.h"
#include "steklov/discretization/components.h"
#include "steklov/mesh/communicators.h"
#include "steklov/mesh/twin_cells.h"

namespace steklov {
namespace {

/// The cells of a DoFHandler, with its numbers.
template <int dim>
void copy_cells(const Mesh& mesh, const dealii::DoFHandler<dim>& dof_handler, const BoundaryParts& parts,
                CellTable& table) {
  CellCopier<dim> copier(mesh, table);
  // For each degree, deal.II's number of each of the basis's functions.
  std::map<unsigned, std::vector<unsigned>> orders;
  std::vector<dealii::types::global_dof_index> dofs;
  for (const auto& cell : dof_handler.active_cell_iterators()) {
    if (!cell->is_locally_owned()) {
      continue;
    }
    const unsigned degree = cell->get_fe().degree;
    copier.append(cell, parts, degree, degree);
    dofs.resize(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(dofs);
    std::vector<unsigned>& order = orders[degree];
    if (order.empty() && mesh.has_triangles()) {
      order.resize(dofs.size());
      std::iota(order.begin(), order.end(), 0);
    } else if (order.empty()) {
      order = dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(degree);
    }
    for (unsigned component = 0; component < table.components; ++component) {
      for (const unsigned i : order) {
        table.cell_dofs.push_back(table.components * dofs[i] + component);
      }
    }
  }
}

/// Returns the global DoF behind each of the table's.
std::vector<unsigned> renumber_locally(const dealii::IndexSet& owned, CellTable& table) {
  // Nearly all DoFs are the process's own, which are consecutive and need no sorting.
  const unsigned first = owned.is_empty() ? 0 : owned.nth_index_in_set(0);
  const unsigned count = owned.is_contiguous() ? owned.n_elements() : 0;
  const auto is_own = [&](unsigned dof) { return dof - first < count; };
  std::vector<unsigned> used;
  std::remove_copy_if(table.cell_dofs.begin(), table.cell_dofs.end(), std::back_inserter(used), is_own);
  used = sorted_set(std::move(used));
  const auto before = std::lower_bound(used.begin(), used.end(), first) - used.begin();
  std::generate_n(used.insert(used.begin() + before, count, 0), count,
                  [next = first]() mutable { return next++; });
  for (unsigned& dof : table.cell_dofs) {
    dof = is_own(dof) ? before + dof - first : place_in(used, dof);
  }
  table.n_dofs = used.size();
  return used;
}

/// An unknown's owner has it in a cell, so it is shared if and only if another process announces it.
void find_shared_unknowns(const dealii::IndexSet& owned, CellTable& table) {
  std::vector<unsigned> foreign;
  std::copy_if(table.global_indices.begin(), table.global_indices.end(), std::back_inserter(foreign),
               [&](unsigned global_index) { return !owned.is_element(global_index); });
  table.n_unknowns = static_cast<std::size_t>(
      table.communicator.sum(static_cast<double>(table.global_indices.size() - foreign.size())));
  table.is_shared.resize(table.global_indices.size());
  for (const unsigned global_index : table.communicator.gather(foreign)) {
    if (std::binary_search(table.global_indices.begin(), table.global_indices.end(), global_index)) {
      table.is_shared[place_in(table.global_indices, global_index)] = true;
    }
  }
}

/// `dofs` lists the global DoF behind each of the table's.
void apply_constraints(const dealii::AffineConstraints<double>& constraints,
                       const std::vector<unsigned>& dofs, CellTable& table) {
  std::vector<unsigned>& global_indices = table.global_indices;
  std::copy_if(dofs.begin(), dofs.end(), std::back_inserter(global_indices),
               [&](unsigned dof) { return !constraints.is_constrained(dof); });
  if (global_indices.size() == dofs.size()) {
    return;
  }
  std::vector<Eigen::Triplet<double>> by_name;
  std::set<unsigned> foreign_masters;
  for (std::size_t row = 0; row < dofs.size(); ++row) {
    if (const auto* masters = constraints.get_constraint_entries(dofs[row])) {
      for (const auto& [master, weight] : *masters) {
        by_name.emplace_back(row, master, weight);
        if (!std::binary_search(dofs.begin(), dofs.end(), master)) {
          foreign_masters.insert(master);
        }
      }
    }
  }
  const auto middle =
      global_indices.insert(global_indices.end(), foreign_masters.begin(), foreign_masters.end());
  std::inplace_merge(global_indices.begin(), middle, global_indices.end());
  table.n_unknowns = global_indices.size();

  std::vector<unsigned> unknown_of(dofs.size(), CellTable::constrained);
  std::vector<Eigen::Triplet<double>> entries;
  for (unsigned row = 0, unknown = 0; row < dofs.size(); ++row) {
    while (unknown + 1 < global_indices.size() && global_indices[unknown] < dofs[row]) {
      ++unknown;
    }
    if (!constraints.is_constrained(dofs[row])) {
      entries.emplace_back(row, unknown_of[row] = unknown, 1);
    }
  }
  for (const auto& entry : by_name) {
    entries.emplace_back(entry.row(), place_in(global_indices, entry.col()), entry.value());
  }
  table.expansion.resize(static_cast<Index>(dofs.size()), static_cast<Index>(global_indices.size()));
  table.expansion.setFromTriplets(entries.begin(), entries.end());

  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    for (const unsigned dof : table.dofs(cell)) {
      table.cell_unknowns.push_back(unknown_of[dof]);
      table.cells[cell].has_constraints |= unknown_of[dof] == CellTable::constrained;
    }
    if (table.cells[cell].has_constraints) {
      table.constrain(cell);
    }
  }
}

}  // namespace

void apply_constraints(const dealii::AffineConstraints<double>& constraints, CellTable& table) {
  std::vector<unsigned> all(table.n_dofs);
  std::iota(all.begin(), all.end(), 0);
  apply_constraints(constraints, all, table);
}

void CellTable::constrain(std::size_t cell) {
  cells[cell].has_constraints = true;
  Constraint& constraint = constraints[cell] = {};
  std::map<unsigned, Index> column_of;
  std::vector<Eigen::Triplet<double>> entries;
  const IndexView own = dofs(cell);
  for (Index i = 0; i < own.size(); ++i) {
    for (decltype(expansion)::InnerIterator entry(expansion, own[i]); entry; ++entry) {
      const auto [place, is_new] = column_of.emplace(entry.col(), constraint.unknowns.size());
      if (is_new) {
        constraint.unknowns.push_back(entry.col());
      }
      entries.emplace_back(i, place->second, entry.value());
    }
  }
  constraint.weights.resize(own.size(), static_cast<Index>(constraint.unknowns.size()));
  constraint.weights.setFromTriplets(entries.begin(), entries.end());
}

bool CellTable::is_consistent() const {
  std::vector<std::size_t> last_cell(n_local_unknowns(), cells.size());
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    for (const unsigned unknown : unknowns(cell)) {
      if (unknown >= last_cell.size() || std::exchange(last_cell[unknown], cell) == cell) {
        return false;
      }
    }
  }
  return std::count(last_cell.begin(), last_cell.end(), cells.size()) == 0 &&
         (global_indices.empty() || global_indices.size() == last_cell.size()) &&
         std::is_sorted(global_indices.begin(), global_indices.end());
}

bool has_hanging_nodes(const Mesh& mesh) {
  return with_dimension(mesh.dimension(),
                        [&](auto dim) { return mesh.triangulation<dim>().has_hanging_nodes(); });
}

bool has_dof_system(const Mesh& mesh, unsigned extra_degree) {
  return !mesh.has_triangles() ||
         (mesh.dimension() == 2 && mesh.max_degree() + extra_degree <= 2 && !mesh.has_mixed_degrees());
}

CellTable table_of_nodes(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree,
                         unsigned components) {
  if (!has_dof_system(mesh, extra_degree)) {
    return table_of_simplices(mesh, boundary, extra_degree, components);
  }
  CellTable table;
  table.components = components;
  table.communicator = communicator_of(mesh);
  table.dimension = mesh.dimension();
  table.cells.reserve(mesh.n_cells());
  table.cell_dofs.reserve(mesh.n_cells() << table.dimension);
  table.coordinates.reserve((mesh.n_cells() << table.dimension) * table.dimension);
  with_dimension(mesh.dimension(), [&](auto dim) {
    const DofSystem<dim> system(mesh, boundary, extra_degree);
    copy_cells<dim>(mesh, system.dof_handler(), BoundaryParts(mesh, boundary), table);
    table.n_unknowns = table.n_dofs = std::size_t{components} * system.dof_handler().n_dofs();
    if (!mesh.is_distributed() && system.constraints().n_constraints() == 0) {
      return;
    }
    const dealii::IndexSet owned = for_components(system.dof_handler().locally_owned_dofs(), components);
    dealii::AffineConstraints<double> storage;
    const auto& constraints = for_components(system, components, storage);
    if (mesh.is_distributed()) {
      apply_constraints(constraints, renumber_locally(owned, table), table);
      find_shared_unknowns(owned, table);
    } else {
      apply_constraints(constraints, table);
    }
  });
  return table;
}

CellTable moved_cell_table(const CellTable& table, const Mesh& mesh, const Mesh& moved) {
  CellTable result;
  result.dimension = table.dimension;
  result.components = table.components;
  result.family = table.family;
  result.robin_faces = table.robin_faces;
  result.symmetry = table.symmetry;
  with_dimension(mesh.dimension(), [&](auto dim) {
    const dealii::Triangulation<dim>& cells = mesh.triangulation<dim>();
    std::vector<typename dealii::Triangulation<dim>::cell_iterator> twins(cells.n_active_cells());
    for_each_twin(cells, moved.triangulation<dim>(),
                  [&](const auto& cell, const auto& twin) { twins.at(cell->active_cell_index()) = twin; });
    CellCopier<dim> copier(moved, result);
    for (const auto& active : cells.active_cell_iterators()) {
      if (const std::size_t cell = result.cells.size(); active->is_locally_owned()) {
        const Element& element = table.element(cell);
        const unsigned own = element.geometry_basis.degree;
        copier.append_geometry(twins[active->active_cell_index()], element.basis.degree,
                               own > 1 ? own : element.basis.degree, table.cells[cell]);
      }
    }
  });
  return result;
}

}  // namespace steklov
