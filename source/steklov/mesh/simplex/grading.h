#pragma once

#include <steklov/mesh/mesh.h>

#include <map>
#include <set>

namespace steklov {

/// Where a mesh is to be graded.
struct Grading {
  /// The thickness of a layer over that of the one around it. For a singular power 0.17 is the best (Gui and
  /// Babuška, Numer. Math. 49, 1986).
  static constexpr double ratio = 0.2;

  /// The singular edges, by their ascending vertices.
  std::set<std::pair<unsigned, unsigned>> ridges;
  /// For some of their vertices, one or more.
  std::map<unsigned, unsigned> layers;
};

/// For each layer it cuts the edges that lead away from a vertex, close to that vertex. The ridges themselves
/// are cut only where they meet or end, so the cells stay long along them (after Li, Math. Comp. 87, 2018).
void grade_tetrahedra(Grading grading, Mesh& mesh);

}  // namespace steklov
