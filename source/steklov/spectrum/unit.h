#pragma once

#include <steklov/spectrum/solve.h>

// An eigenvalue has the dimension of a modulus over a weight and a length. Wherever a size of eigenvalues is
// needed, as for the precision near 0, it is the unit a / (wR), which is 1 on the unit disk. So no result
// depends on the units in which a problem is stated.
namespace steklov {

/// The radius R, which is how far the coarse mesh's vertices reach from the centre of their box.
double radius_of(const Mesh& mesh);

/// Prepares the problem, and gives the search that unit unless it has one.
SolveOptions with_unit(const Mesh& mesh, const Problem& problem, SolveOptions options);

}  // namespace steklov
