#pragma once

#include <steklov/discretization/problem.h>
#include <steklov/discretization/space.h>

namespace steklov {

/// The number of negative eigenvalues of the form Re a + t·b, from its pivots by Sylvester's law of inertia.
/// It takes one elimination of all unknowns, and keeps no factors. Each process must have the whole mesh.
std::size_t negative_inertia(const Mesh& mesh, const Space& space, const Problem& problem, double t);

}  // namespace steklov
