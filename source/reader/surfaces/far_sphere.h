#pragma once

#include "reader/surfaces/surface.h"
#include "steklov/mesh/reserved_parts.h"

// TetGen fills polyhedra alone. So an exterior domain is filled up to a polyhedron inside the far sphere, and
// one layer of curved cells leads from there to the sphere.
namespace steklov {

/// Adds that polyhedron, in a group of its own.
void add_outer_polyhedron(const Sphere& far, Surface& surface);

/// Puts the layer on the faces of that group.
void extend_to(const Sphere& far, RawMesh& mesh);

}  // namespace steklov
