#pragma once

#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// Pyramids join quadrilateral faces to tetrahedra, and some writers leave them out of formats that lack
/// them. Throws InputError if a free quadrilateral and three or four free triangles enclose such a void.
void refuse_missing_pyramids(const RawMesh& mesh);

}  // namespace steklov
