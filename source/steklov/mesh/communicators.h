#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/base/processes.h"

namespace steklov {

/// The processes that share the mesh.
Communicator communicator_of(const Mesh& mesh);
/// The processes that share the mesh's solves. Each of them may hold the whole mesh.
Communicator solve_communicator_of(const Mesh& mesh);
/// False if other processes, which know nothing of this one's interrupt or lack of memory, would wait for it.
inline bool can_stop_alone(const Mesh& mesh) {
  return solve_communicator_of(mesh).size() == 1;
}

}  // namespace steklov
