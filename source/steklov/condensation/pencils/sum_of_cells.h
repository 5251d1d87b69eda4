#pragma once

#include <rim/sparse_pencil.h>
#include <steklov/discretization/cell_matrices.h>

// A = Σ Aₖ as a sparse matrix, for the solvers and the files that take no cell tree.
namespace steklov {

/// The lower triangle of the sum over the listed cells.
rim::SparseMatrix lower_sum_of(const CellMatrices& cells, const std::vector<unsigned>& listed);
/// All of A.
rim::SparseMatrix sum_of(const CellMatrices& cells);

}  // namespace steklov
