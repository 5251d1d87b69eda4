#pragma once

#include <steklov/discretization/problem.h>

namespace steklov {

/// The ids behind the names in boundary conditions.
struct BoundaryParts {
  /// Throws ParameterError for an unknown name, or a part with two conditions.
  BoundaryParts(const Mesh& mesh, const BoundaryConditions& boundary);

  std::set<unsigned> dirichlet;
  std::set<unsigned> not_steklov;
};

}  // namespace steklov
