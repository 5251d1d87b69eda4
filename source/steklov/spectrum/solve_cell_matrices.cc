#include <steklov/spectrum/solve_cell_matrices.h>

#include "steklov/condensation/frontal/restriction.h"
#include "steklov/spectrum/normalization.h"
#include "steklov/spectrum/reduction.h"

namespace steklov {

rim::Result solve_cell_matrices(const CellMatrices& cells, const CellTree& tree,
                                const SolveOptions& options) {
  rim::validate(options.search);
  if (options.route == Route::sparse || options.route == Route::full) {
    throw InputError("cell matrices take the dense or the tree pencil");
  }
  if (tree.order.size() != cells.n_cells() || tree.merges.size() + 1 != tree.order.size()) {
    throw InputError("the cell tree does not belong to these cells");
  }
  const auto reduction = reduce_cells(cells, tree, options, [](Matrix values) { return values; });
  rim::Result result = reduction->search(options.search);
  const RealSparseMatrix mass = -reduction->boundary_matrix();
  const std::vector<unsigned> boundary = support(mass);
  for (rim::Eigenvalue& eigenvalue : result.eigenvalues) {
    Matrix& vectors = eigenvalue.vectors;
    normalize(vectors, mass, boundary, reduction->is_real());
    vectors = options.eigenfunctions ? reduction->extend(vectors) : Matrix(vectors(boundary, Eigen::all));
  }
  return result;
}

}  // namespace steklov
