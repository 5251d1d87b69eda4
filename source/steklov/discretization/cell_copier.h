#pragma once

#include <deal.II/lac/affine_constraints.h>

#include "steklov/discretization/boundary_parts.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/discretization/elements/simplex_nodes.h"
#include "steklov/mesh/reserved_parts.h"

namespace steklov {

/// Puts deal.II's cells into a table.
template <int dim>
class CellCopier {
 public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  CellCopier(const Mesh& mesh, CellTable& table)
      : mesh_(mesh), are_simplices_(mesh.has_triangles()), table_(table) {}

  /// Copies all of a cell but its DoFs.
  void append(const Cell& cell, const BoundaryParts& parts, unsigned degree, unsigned geometry_degree) {
    CellTable::Cell entry{};
    entry.first_dof = table_.cell_dofs.size();
    entry.diameter = diameter_of(cell);
    entry.material = cell->material_id();
    for (const unsigned face : cell->face_indices()) {
      const FaceKind kind = parts.kind_of(cell->face(face));
      if (kind == FaceKind::steklov || kind == FaceKind::dirichlet) {
        (kind == FaceKind::steklov ? entry.steklov_faces : entry.dirichlet_faces) |= 1U << face;
      } else if (kind != FaceKind::interior) {
        table_.has_free_faces = true;
      }
      if (kind != FaceKind::interior) {
        table_.boundary_faces.push_back(
            {table_.cells.size(), face,
             cell->at_boundary(face) ? cell->face(face)->boundary_id() : sheet_part});
      }
      if (kind == FaceKind::far) {
        entry.far_faces |= 1U << face;
      } else if (kind == FaceKind::robin) {
        table_.robin_faces.insert(
            {table_.cells.size(), {face, parts.robin.at(cell->face(face)->boundary_id())}});
      }
    }
    append_geometry(cell, degree, geometry_degree, entry);
  }

  /// Fills in the entry's element and nodes, and adds it. `wanted` is the degree of a curved cell's map.
  void append_geometry(const Cell& cell, unsigned degree, unsigned wanted, CellTable::Cell entry) {
    const unsigned geometry_degree = map_degree(mesh_, cell, wanted);
    const auto [place, is_new] = elements_.try_emplace({degree, geometry_degree}, table_.elements.size());
    if (is_new) {
      table_.elements.push_back(shared_element({dim, are_simplices_, degree}, geometry_degree));
    }
    entry.element = place->second;
    entry.first_coordinate = table_.coordinates.size();
    table_.cells.push_back(entry);
    if (are_simplices_ && (dim == 3 || geometry_degree > 1)) {
      const RealMatrix nodes = simplex_nodes<dim>(mesh_, cell, geometry_degree).transpose();
      table_.coordinates.insert(table_.coordinates.end(), nodes.data(), nodes.data() + nodes.size());
    } else if (geometry_degree == 1) {
      for (const unsigned vertex : cell->vertex_indices()) {
        append_node(cell->vertex(vertex));
      }
    } else {
      for (const dealii::Point<dim>& node : lexicographic_nodes<dim>(cell, geometry_degree)) {
        append_node(node);
      }
    }
  }

 private:
  void append_node(const dealii::Point<dim>& node) {
    for (int d = 0; d < dim; ++d) {
      table_.coordinates.push_back(node[d]);
    }
  }

  const Mesh& mesh_;
  bool are_simplices_;
  CellTable& table_;
  /// The places in the table's `elements`, by the degrees of the field and the geometry.
  std::map<std::pair<unsigned, unsigned>, unsigned char> elements_;
};

/// Gives a table that has all DoFs its unknowns.
void apply_constraints(const dealii::AffineConstraints<double>& constraints, CellTable& table);

}  // namespace steklov
