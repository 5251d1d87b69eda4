#pragma once

#include <rim/sparse_pencil.h>
#include <steklov/discretization/problem.h>

namespace steklov {

/// A and B on all unknowns of a mesh that is not distributed.
std::pair<rim::SparseMatrix, rim::SparseMatrix> full_pencil(const Mesh& mesh, const Problem& problem,
                                                            unsigned extra_degree = 0);

}  // namespace steklov
