#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/base/processes.h"

namespace steklov {

/// The processes that share the mesh.
Team team_of(const Mesh& mesh);
/// Those that share its solves.
Team solvers_of(const Mesh& mesh);

}  // namespace steklov
