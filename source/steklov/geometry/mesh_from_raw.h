#pragma once

#include <steklov/geometry/geometry.h>

#include "steklov/geometry/raw_mesh.h"

namespace steklov {

/// Checks a raw mesh and converts it, with its names and curved elements. Throws InputError with the cause.
Mesh mesh_from_raw(const RawMesh& raw, const MeshRequest& request);

}  // namespace steklov
