#pragma once

#include <optional>

#include "steklov/mesh/elements/raw_mesh.h"
#include "steklov/meshing/plane/arc.h"

namespace steklov {

/// The arcs of the mesh's `model_edges`. The result is empty if one of them turns too far to be an arc.
std::optional<std::vector<Arc>> model_arcs(const RawMesh& mesh);

}  // namespace steklov
