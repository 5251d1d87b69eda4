#pragma once

#include "steklov/mesh_files/mesh_files.h"

namespace steklov {

/// Meshes Gmsh's model unless it has a mesh, and bends the cells along its surfaces. Throws InputError.
RawMesh mesh_solid_model(const ReadOptions& options);

}  // namespace steklov
