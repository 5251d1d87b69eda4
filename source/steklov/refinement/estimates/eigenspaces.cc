#include "steklov/refinement/estimates/eigenspaces.h"

#include "steklov/discretization/cell_table.h"
#include "steklov/discretization/elements/tensor_product.h"
#include "steklov/spectrum/normalization.h"

namespace steklov {

Eigenspaces::Eigenspaces(const Solution& solution, const EigenfunctionBatch& batch)
    : space(solution.space), batch(batch) {
  Index first = 0;
  for (std::size_t entry = batch.first; entry < batch.last; ++entry) {
    const rim::Eigenvalue& eigenvalue = solution.spectrum.eigenvalues[entry];
    Block& block = blocks.emplace_back();
    block.entry = static_cast<Index>(entry);
    block.first = first;
    block.size = eigenvalue.multiplicity;
    block.first_pair = static_cast<Index>(pairs.size());
    block.value = eigenvalue.value;
    // The columns are orthonormal, so the scaling is 1 unless the problem is far from normal. The copies of a
    // multiple eigenvalue have equal errors.
    block.weight = dual_scaling(solution, entry).norm() / std::pow(block.size, 1.5);
    for (Index j = 0; j < block.size; ++j) {
      for (Index i = 0; i <= j; ++i) {
        pairs.emplace_back(first + i, first + j);
      }
    }
    first += block.size;
  }
}

CellFunctions Eigenspaces::gather(std::size_t cell) const {
  Matrix nodal = space.table().nodal_values(cell, batch.functions);
  if (const Basis& basis = space.table().element(cell).basis; basis.is_simplex) {
    nodal = simplex_to_cube(basis.dimension, basis.degree) * nodal;
  }
  CellFunctions u{space.degree(cell), nodal.row(0), nodal.transpose()};
  u.offsets.colwise() -= u.first;
  return u;
}

}  // namespace steklov
