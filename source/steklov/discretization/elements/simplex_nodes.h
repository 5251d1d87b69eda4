#pragma once

#include <deal.II/grid/tria.h>
#include <steklov/mesh/mesh.h>

#include "steklov/base/memoized.h"
#include "steklov/base/real_product.h"
#include "steklov/discretization/elements/mappings.h"
#include "steklov/mesh/curved_cells.h"
#include "steklov/mesh/simplex/bulges.h"

// The shape of a simplex. A tetrahedron has a polynomial of its own, and a triangle follows its edges'
// manifolds.
namespace steklov {

/// The degree of a cell's map: 1 if it is straight, and otherwise as near to the wanted one as is of use.
template <typename CellIterator>
unsigned map_degree(const Mesh& mesh, const CellIterator& cell, unsigned wanted) {
  const CurvedCells& curved = mesh.curved_cells();
  if (mesh.dimension() == 2 || cell->reference_cell().is_hyper_cube()) {
    return wanted > 1 && is_curved(cell) ? std::max(wanted, curved.least_degree) : 1;
  }
  return curved.is_curved(cell->active_cell_index()) ? std::min(wanted, curved.degree) : 1;
}

/// A row for each node of the `Simplex` of that degree, and a column for each direction.
template <int dim>
RealMatrix simplex_nodes(const Mesh& mesh, const typename dealii::Triangulation<dim>::cell_iterator& cell,
                         unsigned degree) {
  const Simplex simplex{dim, degree};
  if (const CurvedCells& curved = mesh.curved_cells();
      dim == 3 && curved.is_curved(cell->active_cell_index())) {
    const RealMatrix& nodes = curved.nodes[cell->active_cell_index()];
    if (degree == curved.degree) {
      return nodes;
    }
    const RealMatrix& interpolation = memoized(std::pair(curved.degree, degree), [&] {
      return Simplex{dim, curved.degree}.lagrange(simplex.nodes());
    });
    return real_product(interpolation, nodes.rowwise() - nodes.row(0)).rowwise() + nodes.row(0);
  }
  RealMatrix corners =
      RealMatrix::NullaryExpr(dim + 1, dim, [&](Index v, Index d) { return cell->vertex(v)[d]; });
  if (degree == 1) {
    return corners;
  }
  RealMatrix nodes = simplex.nodes() * corners;
  const Barycentric along = Simplex{1, degree}.inner_nodes();
  for (unsigned edge = 0; dim == 2 && edge < 3; ++edge) {
    const std::vector<unsigned> ends{edge, (edge + 1) % 3};
    RealMatrix bulge = -along * corners(ends, Eigen::all);
    for (Index i = 0; i < bulge.rows(); ++i) {
      const dealii::Point<dim> point = cell->face(edge)->get_manifold().get_intermediate_point(
          cell->vertex(ends[0]), cell->vertex(ends[1]), along(i, 1));
      bulge.row(i) += Eigen::RowVector2d(point[0], point[1]);
    }
    nodes += blending(simplex, ends) * bulge;
  }
  return nodes;
}

}  // namespace steklov
