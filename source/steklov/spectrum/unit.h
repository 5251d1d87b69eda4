#pragma once

#include <steklov/spectrum/solve.h>

namespace steklov {

/// Prepares the problem, and gives the search the equation's unit unless it has one.
SolveOptions with_unit(const Mesh& mesh, const Problem& problem, SolveOptions options);

}  // namespace steklov
