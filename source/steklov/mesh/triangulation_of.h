#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/mesh/checks/checked_mesh.h"

namespace steklov {

/// The deal.II triangulation of a checked mesh, with its names, its curved elements and its warnings.
Mesh triangulation_of(const CheckedMesh& checked, bool triangles);

}  // namespace steklov
