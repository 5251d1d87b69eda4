#pragma once

#include <steklov/discretization/problem.h>

#include <map>

namespace steklov {

/// A Dirichlet face may lie inside the domain, and then parts its two cells as a boundary would.
enum class FaceKind : char { interior, steklov, neumann, dirichlet, robin, axis, far };

/// The ids behind the names in boundary conditions.
struct BoundaryParts {
  /// Throws ParameterError for an unknown name, a part with two conditions, or an inner side that cannot have
  /// its condition.
  BoundaryParts(const Mesh& mesh, const BoundaryConditions& boundary);

  /// Throws if no part is Steklov. A space needs one, while a scatterer may have walls alone.
  void require_steklov_part(const Mesh& mesh) const;

  /// The kind of a face of one of deal.II's cells.
  template <typename Face>
  FaceKind kind_of(const Face& face) const {
    if (!face->at_boundary()) {
      return !sheets.empty() && sheets[face->index()] ? FaceKind::dirichlet : FaceKind::interior;
    }
    return kind_of_part(face->boundary_id());
  }
  FaceKind kind_of_part(unsigned id) const;

  /// The place in `BoundaryConditions::robin` of each Robin id.
  std::map<unsigned, unsigned> robin;
  std::set<unsigned> dirichlet;
  std::set<unsigned> not_steklov;
  /// A sheet is a Dirichlet face inside the domain. This marks the sheets by the index of a face of any
  /// level, and is empty if there is none.
  std::vector<bool> sheets;
};

}  // namespace steklov
