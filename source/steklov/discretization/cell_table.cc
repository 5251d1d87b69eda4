#include "steklov/discretization/cell_table.h"

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_tools.h>
#include <steklov/discretization/dof_system.h>

#include <numeric>

#include "steklov/base/dimension.h"
#include "steklov/base/sorted.h"
#include "steklov/discretization/components.h"
#include "steklov/discretization/elements/mappings.h"
#include "steklov/mesh/team.h"
#include "steklov/mesh/twin_cells.h"

namespace steklov {
namespace {

/// Copies the cells of a DoFHandler into a table.
template <int dim>
class CellCopier {
 public:
  struct Kind {
    unsigned char element = 0;
    /// deal.II's number of each of the basis's functions.
    std::vector<unsigned> order;
    std::unique_ptr<TriangleMapping<dim>> triangle_mapping;
  };

  CellCopier(bool triangles, CellTable& table) : triangles_(triangles), table_(table) {}

  void append(const DofSystem<dim>& system,
              const typename dealii::DoFHandler<dim>::active_cell_iterator& cell) {
    unsigned char steklov_faces = 0;
    unsigned char dirichlet_faces = 0;
    for (const unsigned face : cell->face_indices()) {
      if (cell->at_boundary(face) && system.is_steklov(cell->face(face)->boundary_id())) {
        steklov_faces |= 1U << face;
      } else if (cell->at_boundary(face) ? system.is_dirichlet(cell->face(face)->boundary_id())
                                         : system.is_sheet(cell->face_index(face))) {
        dirichlet_faces |= 1U << face;
      }
    }
    const Kind& kind = append_geometry(cell, cell->get_fe().degree,
                                       {table_.cell_dofs.size(), 0, diameter_of(cell), cell->material_id(), 0,
                                        steklov_faces, false, dirichlet_faces});
    dofs_.resize(kind.order.size());
    cell->get_dof_indices(dofs_);
    for (unsigned component = 0; component < table_.components; ++component) {
      for (const unsigned i : kind.order) {
        table_.cell_dofs.push_back(table_.components * dofs_[i] + component);
      }
    }
  }

  /// Fills in the entry's element and nodes, and adds it.
  const Kind& append_geometry(const typename dealii::Triangulation<dim>::cell_iterator& cell, unsigned degree,
                              CellTable::Cell entry) {
    const bool curved = degree > 1 && is_curved(cell);
    const Kind& kind = kind_of(degree, curved);
    entry.element = kind.element;
    entry.first_coordinate = table_.coordinates.size();
    table_.cells.push_back(entry);
    if (!curved) {
      for (const unsigned vertex : cell->vertex_indices()) {
        append_node(cell->vertex(vertex));
      }
    } else if (triangles_) {
      append_nodes(kind.triangle_mapping->compute_mapping_support_points(cell));
    } else {
      append_nodes(lexicographic_nodes<dim>(cell, degree));
    }
    return kind;
  }

 private:
  const Kind& kind_of(unsigned degree, bool curved) {
    Kind& kind = kinds_[{degree, curved}];
    if (!kind.order.empty()) {
      return kind;
    }
    const Basis basis{dim, triangles_, degree};
    kind.element = table_.elements.size();
    table_.elements.push_back(shared_element(basis, curved ? degree : 1));
    if (triangles_) {
      kind.order.resize(basis.size());
      std::iota(kind.order.begin(), kind.order.end(), 0);
      kind.triangle_mapping = std::make_unique<TriangleMapping<dim>>(degree);
    } else {
      kind.order = dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(degree);
    }
    return kind;
  }

  template <typename Nodes>
  void append_nodes(const Nodes& nodes) {
    for (const dealii::Point<dim>& node : nodes) {
      append_node(node);
    }
  }

  void append_node(const dealii::Point<dim>& node) {
    for (int d = 0; d < dim; ++d) {
      table_.coordinates.push_back(node[d]);
    }
  }

  bool triangles_;
  CellTable& table_;
  std::map<std::pair<unsigned, bool>, Kind> kinds_;
  std::vector<dealii::types::global_dof_index> dofs_;
};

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
  std::copy_if(table.names.begin(), table.names.end(), std::back_inserter(foreign),
               [&](unsigned name) { return !owned.is_element(name); });
  table.n_unknowns =
      static_cast<std::size_t>(table.team.sum(static_cast<double>(table.names.size() - foreign.size())));
  table.is_shared.resize(table.names.size());
  for (const unsigned name : table.team.gather(foreign)) {
    if (std::binary_search(table.names.begin(), table.names.end(), name)) {
      table.is_shared[place_in(table.names, name)] = true;
    }
  }
}

/// `dofs` lists the global DoF behind each of the table's.
void apply_constraints(const dealii::AffineConstraints<double>& constraints,
                       const std::vector<unsigned>& dofs, CellTable& table) {
  std::vector<unsigned>& names = table.names;
  std::copy_if(dofs.begin(), dofs.end(), std::back_inserter(names),
               [&](unsigned dof) { return !constraints.is_constrained(dof); });
  if (names.size() == dofs.size()) {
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
  const auto middle = names.insert(names.end(), foreign_masters.begin(), foreign_masters.end());
  std::inplace_merge(names.begin(), middle, names.end());
  table.n_unknowns = names.size();

  std::vector<unsigned> unknown_of(dofs.size(), CellTable::constrained);
  std::vector<Eigen::Triplet<double>> entries;
  for (unsigned row = 0, unknown = 0; row < dofs.size(); ++row) {
    while (unknown + 1 < names.size() && names[unknown] < dofs[row]) {
      ++unknown;
    }
    if (!constraints.is_constrained(dofs[row])) {
      entries.emplace_back(row, unknown_of[row] = unknown, 1);
    }
  }
  for (const auto& entry : by_name) {
    entries.emplace_back(entry.row(), place_in(names, entry.col()), entry.value());
  }
  table.expansion.resize(static_cast<Index>(dofs.size()), static_cast<Index>(names.size()));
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
         (names.empty() || names.size() == last_cell.size()) && std::is_sorted(names.begin(), names.end());
}

bool has_hanging_nodes(const Mesh& mesh) {
  return with_dimension(mesh.dimension(),
                        [&](auto dim) { return mesh.triangulation<dim>().has_hanging_nodes(); });
}

CellTable table_of_nodes(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree,
                         unsigned components) {
  CellTable table;
  table.components = components;
  table.team = team_of(mesh);
  table.dimension = mesh.dimension();
  table.cells.reserve(mesh.n_cells());
  table.cell_dofs.reserve(mesh.n_cells() << table.dimension);
  table.coordinates.reserve((mesh.n_cells() << table.dimension) * table.dimension);
  with_dimension(mesh.dimension(), [&](auto dim) {
    const DofSystem<dim> system(mesh, boundary, extra_degree);
    CellCopier<dim> copier(mesh.has_triangles(), table);
    for (const auto& cell : system.dof_handler().active_cell_iterators()) {
      if (cell->is_locally_owned()) {
        copier.append(system, cell);
      }
    }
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
      std::vector<unsigned> all(table.n_dofs);
      std::iota(all.begin(), all.end(), 0);
      apply_constraints(constraints, all, table);
    }
  });
  return table;
}

CellTable moved_cell_table(const CellTable& table, const Mesh& mesh, const Mesh& moved) {
  CellTable result;
  result.dimension = table.dimension;
  result.components = table.components;
  result.family = table.family;
  with_dimension(mesh.dimension(), [&](auto dim) {
    const dealii::Triangulation<dim>& cells = mesh.triangulation<dim>();
    std::vector<typename dealii::Triangulation<dim>::cell_iterator> twins(cells.n_active_cells());
    for_each_twin(cells, moved.triangulation<dim>(),
                  [&](const auto& cell, const auto& twin) { twins.at(cell->active_cell_index()) = twin; });
    CellCopier<dim> copier(mesh.has_triangles(), result);
    for (const auto& active : cells.active_cell_iterators()) {
      if (const std::size_t cell = result.cells.size(); active->is_locally_owned()) {
        copier.append_geometry(twins[active->active_cell_index()], table.element(cell).basis.degree,
                               table.cells[cell]);
      }
    }
  });
  return result;
}

}  // namespace steklov
