#pragma once

#include <steklov/condensation/cell_tree.h>
#include <steklov/discretization/cell_matrices.h>
#include <steklov/spectrum/solve.h>

namespace steklov {

/// `solve` for a discretization of your own. It uses the `tree` pencil if the options name that, and
/// otherwise the `dense` one. The eigenvalues' `vectors` are orthonormal in −B. They hold all unknowns if the
/// options ask for eigenfunctions, and otherwise those that B has entries for.
rim::Result solve_cell_matrices(const CellMatrices& cells, const CellTree& tree, const SolveOptions& options);

}  // namespace steklov
