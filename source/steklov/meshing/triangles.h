#pragma once

#include <steklov/mesh/mesh.h>

namespace steklov {

/// Cuts each quadrilateral of a plane mesh in two. Ids, names and manifolds stay.
void cut_into_triangles(Mesh& mesh);

}  // namespace steklov
