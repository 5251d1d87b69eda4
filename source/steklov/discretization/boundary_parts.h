#pragma once

#include <steklov/discretization/problem.h>

namespace steklov {

/// The ids behind the names in boundary conditions.
struct BoundaryParts {
  /// Throws ParameterError for an unknown name, a part with two conditions, or an inner side that cannot have
  /// its condition.
  BoundaryParts(const Mesh& mesh, const BoundaryConditions& boundary);

  bool is_sheet(unsigned face_index) const { return !sheets.empty() && sheets[face_index]; }

  std::set<unsigned> dirichlet;
  std::set<unsigned> not_steklov;
  /// A sheet is a Dirichlet face inside the domain. By the index of a face of any level; empty if there is
  /// none.
  std::vector<bool> sheets;
};

}  // namespace steklov
