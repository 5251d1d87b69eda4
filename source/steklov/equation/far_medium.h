#pragma once

#include <steklov/discretization/problem.h>

namespace steklov {

/// The exact condition of an exterior domain holds where the medium no longer varies. This is the factor, 1
/// or more, by which the mesh's far sphere must grow for that. The medium is sampled, at points a hundredth
/// of their distance apart. Throws ParameterError if it never settles, or is not isotropic there.
double widening_for_medium(const Mesh& mesh, const Problem& problem);

}  // namespace steklov
