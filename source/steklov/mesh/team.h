#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/base/processes.h"

namespace steklov {

/// The processes that share the mesh.
Team team_of(const Mesh& mesh);
/// Those that share its solves.
Team solvers_of(const Mesh& mesh);
/// False if other processes, which know nothing of this one's interrupt or lack of memory, would wait for it.
inline bool can_stop_alone(const Mesh& mesh) {
  return solvers_of(mesh).size() == 1;
}

}  // namespace steklov
