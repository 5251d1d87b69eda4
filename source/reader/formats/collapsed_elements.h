#pragma once

#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// A straight quadrilateral or brick that repeats nodes becomes the triangle, prism, pyramid or tetrahedron
/// that it stands for. A side that has collapsed to less is dropped. A cell of any other shape stays, for the
/// checks.
void replace_collapsed_elements(RawMesh& mesh);

}  // namespace steklov
