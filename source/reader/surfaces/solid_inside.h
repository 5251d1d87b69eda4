#pragma once

#include "reader/surfaces/surface.h"
#include "steklov/mesh_files/mesh_files.h"

namespace steklov {

/// Tetrahedra in the solid that the surface bounds, or in what the options carve from that. Throws InputError
/// unless it bounds a solid.
RawMesh solid_inside(Surface surface, const ReadOptions& options);

}  // namespace steklov
