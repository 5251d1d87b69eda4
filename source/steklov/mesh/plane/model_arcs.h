#pragma once

#include <optional>

#include "steklov/mesh/elements/raw_mesh.h"
#include "steklov/mesh/plane/arc.h"

namespace steklov {

/// Of `model_edges`. Empty if one of them turns too far to be an arc.
std::optional<std::vector<Arc>> model_arcs(const RawMesh& mesh);

}  // namespace steklov
