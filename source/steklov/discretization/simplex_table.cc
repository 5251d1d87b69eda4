// P_p on a conforming mesh of simplices. A node is known by the vertices around it and its lattice index,
// which all cells that have it agree on.
#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include <boost/functional/hash.hpp>

#include "steklov/base/dimension.h"
#include "steklov/discretization/cell_copier.h"
#include "steklov/discretization/integration.h"

namespace steklov {
namespace {

template <int dim>
CellTable number_simplices(const Mesh& mesh, const BoundaryParts& parts, unsigned degree,
                           unsigned geometry_degree, unsigned components) {
  using NodeKey = std::array<std::pair<unsigned, unsigned>, 4>;
  const std::vector<LatticeIndex> lattice = Simplex{dim, degree}.lattice();
  CellTable table;
  table.dimension = dim;
  table.components = components;
  CellCopier<dim> copier(mesh, table);
  std::unordered_map<NodeKey, unsigned, boost::hash<NodeKey>> numbers(mesh.n_cells() * lattice.size() / 3);
  std::set<unsigned> held;
  for (const auto& cell : mesh.triangulation<dim>().active_cell_iterators()) {
    copier.append(cell, parts, degree, geometry_degree);
    std::array<unsigned, 4> vertices{};
    for (const unsigned v : cell->vertex_indices()) {
      vertices[v] = cell->vertex_index(v);
    }
    const std::size_t first = table.cell_dofs.size();
    table.cell_dofs.resize(first + components * lattice.size());
    for (std::size_t i = 0; i < lattice.size(); ++i) {
      NodeKey key{};
      bool is_held = false;
      for (unsigned face = 0; face <= dim; ++face) {
        const unsigned corner = opposite_corner(dim, face);
        key[corner] = {lattice[i][corner] > 0 ? vertices[corner] : 0, lattice[i][corner]};
        is_held =
            is_held || (lattice[i][corner] == 0 && (table.cells.back().dirichlet_faces >> face) % 2 == 1);
      }
      std::sort(key.begin(), key.end());
      const unsigned node = numbers.try_emplace(key, numbers.size()).first->second;
      for (unsigned component = 0; component < components; ++component) {
        table.cell_dofs[first + component * lattice.size() + i] = components * node + component;
        if (is_held) {
          held.insert(components * node + component);
        }
      }
    }
  }
  table.n_unknowns = table.n_dofs = components * numbers.size();
  if (!held.empty()) {
    dealii::AffineConstraints<double> constraints;
    std::for_each(held.begin(), held.end(), [&](unsigned dof) { constraints.add_line(dof); });
    constraints.close();
    apply_constraints(constraints, table);
  }
  return table;
}

bool has_tangled_cell(const CellTable& table) {
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    const std::vector<Sample> samples = cell_samples(table, cell);
    if (std::any_of(samples.begin(), samples.end(),
                    [](const Sample& sample) { return !(sample.weight > 0); })) {
      return true;
    }
  }
  return false;
}

}  // namespace

CellTable table_of_simplices(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree,
                             unsigned components) {
  return with_dimension(mesh.dimension(), [&](auto dim) {
    if (!mesh.triangulation<dim>().all_reference_cells_are_simplex() || mesh.is_distributed()) {
      throw InputError(
          "a triangulation must be all quadrilaterals, all hexahedra, or all simplices in one process");
    }
    if (mesh.has_mixed_degrees() || has_hanging_nodes(mesh)) {
      throw InputError("simplices need one degree for all cells, and a mesh that has no hanging nodes");
    }
    const BoundaryParts parts(mesh, boundary);
    parts.require_steklov_part(mesh);
    const unsigned degree = mesh.max_degree() + extra_degree;
    // With the tetrahedra's own maps, the spaces of all degrees are nested. But a vector field must be able
    // to turn rigidly, for which the maps must lie in its space. They get a higher degree only where that
    // tangles them.
    const unsigned own = dim == 3 ? mesh.curved_cells().degree : degree;
    for (unsigned of_maps = components == 1 && degree > 1 ? own : degree;; ++of_maps) {
      CellTable table = number_simplices<dim>(mesh, parts, degree, of_maps, components);
      if (of_maps >= own || !has_tangled_cell(table)) {
        return table;
      }
    }
  });
}

}  // namespace steklov
