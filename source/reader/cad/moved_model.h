#pragma once

#include <functional>

#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// A difference quotient needs the same cells on a slightly different solid, which no mesher would give. This
/// takes the mesh of Gmsh's present model, lets `rebuild` make the other model, and moves each node on a
/// corner, curve or surface to the nearest point of its counterpart. Throws InputError unless both have the
/// same entities.
void move_with_model(const std::function<void()>& rebuild, RawMesh& mesh);

}  // namespace steklov
