// P_p on a conforming mesh of simplices. A node is known by the vertices around it and its lattice index,
// which all cells that have it agree on.
#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include <numeric>

#include "steklov/base/dimension.h"
#include "steklov/discretization/cell_copier.h"
#include "steklov/discretization/integration.h"

namespace steklov {
namespace {

/// Gives each node its number when a cell first asks for it.
template <int dim>
class NodeNumbers {
 public:
  NodeNumbers(const dealii::Triangulation<dim>& mesh, unsigned degree)
      : inner_(degree - 1),
        of_vertices_(mesh.n_vertices(), unknown),
        of_lines_(std::size_t{mesh.n_raw_lines()} * inner_, unknown),
        of_faces_(dim == 3 && degree > 2 ? std::size_t{mesh.n_raw_quads()} * inner_ * inner_ : 0, unknown) {}

  unsigned size() const { return count_; }

  /// Fills in the numbers of a cell's nodes.
  void number(const typename dealii::Triangulation<dim>::cell_iterator& cell,
              const std::vector<LatticeIndex>& lattice, std::vector<unsigned>& numbers) {
    std::array<unsigned, dim + 1> vertices{};
    for (const unsigned v : cell->vertex_indices()) {
      vertices[v] = cell->vertex_index(v);
    }
    // The corners in the order of their vertices, on which all cells agree.
    std::array<unsigned, dim + 1> corners{};
    std::iota(corners.begin(), corners.end(), 0);
    std::sort(corners.begin(), corners.end(),
              [&](unsigned a, unsigned b) { return vertices[a] < vertices[b]; });
    // A set of corners has a bit for each, and stands for the line or the face between them.
    std::array<std::size_t, 1U << (dim + 1)> parts{};
    for (unsigned line = 0; inner_ > 0 && line < cell->n_lines(); ++line) {
      const auto side = cell->line(line);
      const auto corner_of = [&](unsigned end) {
        return std::find(vertices.begin(), vertices.end(), side->vertex_index(end)) - vertices.begin();
      };
      parts[1U << corner_of(0) | 1U << corner_of(1)] = side->index();
    }
    for (unsigned face = 0; !of_faces_.empty() && face <= dim; ++face) {
      parts[parts.size() - 1 - (1U << opposite_corner(dim, face))] = cell->face_index(face);
    }
    for (std::size_t i = 0; i < lattice.size(); ++i) {
      std::array<unsigned, dim + 1> near{};
      unsigned count = 0;
      unsigned set = 0;
      for (const unsigned corner : corners) {
        if (lattice[i][corner] > 0) {
          near[count++] = corner;
          set |= 1U << corner;
        }
      }
      const auto index = [&](unsigned k) { return lattice[i][near[k]] - 1; };
      unsigned own = unknown;
      unsigned& known = count == dim + 1 ? own
                        : count == 1     ? of_vertices_[vertices[near[0]]]
                        : count == 2     ? of_lines_[parts[set] * inner_ + index(0)]
                                         : of_faces_[(parts[set] * inner_ + index(0)) * inner_ + index(1)];
      if (known == unknown) {
        known = count_++;
      }
      numbers[i] = known;
    }
  }

 private:
  static constexpr unsigned unknown = std::numeric_limits<unsigned>::max();

  /// The number of nodes inside a line.
  unsigned inner_;
  std::vector<unsigned> of_vertices_;
  std::vector<unsigned> of_lines_;
  std::vector<unsigned> of_faces_;
  unsigned count_ = 0;
};

template <int dim>
CellTable number_simplices(const Mesh& mesh, const BoundaryParts& parts, unsigned degree,
                           unsigned geometry_degree, unsigned components) {
  const std::vector<LatticeIndex> lattice = Simplex{dim, degree}.lattice();
  CellTable table;
  table.dimension = dim;
  table.components = components;
  table.cells.reserve(mesh.n_cells());
  table.cell_dofs.reserve(mesh.n_cells() * components * lattice.size());
  CellCopier<dim> copier(mesh, table);
  NodeNumbers<dim> numbers(mesh.triangulation<dim>(), degree);
  std::vector<unsigned> nodes(lattice.size());
  std::set<unsigned> held;
  for (const auto& cell : mesh.triangulation<dim>().active_cell_iterators()) {
    copier.append(cell, parts, degree, geometry_degree);
    numbers.number(cell, lattice, nodes);
    for (unsigned component = 0; component < components; ++component) {
      for (std::size_t i = 0; i < lattice.size(); ++i) {
        table.cell_dofs.push_back(components * nodes[i] + component);
        for (unsigned face = 0; table.cells.back().dirichlet_faces >> face != 0; ++face) {
          if ((table.cells.back().dirichlet_faces >> face) % 2 == 1 &&
              lattice[i][opposite_corner(dim, face)] == 0) {
            held.insert(table.cell_dofs.back());
          }
        }
      }
    }
  }
  table.n_unknowns = table.n_dofs = components * std::size_t{numbers.size()};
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
