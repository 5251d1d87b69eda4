#pragma once

#include <optional>

#include "steklov/mesh/elements/raw_mesh.h"
#include "steklov/mesh/plane/arc.h"

// A mesh that Gmsh makes from a model can be taken further than its elements' polynomials. The first two
// functions ask Gmsh, so they belong in the child process that has the model.
namespace steklov {

/// Before the mesh is read. In the plane it makes the elements straight, since the curves will bend them.
/// Curved surfaces get elements of this order at least, unless that tangles one.
void set_order_for_model(int surface_order);

/// Fills in `model_edges` in the plane, and `distance_from_model` in space.
void describe_model(RawMesh& mesh);

/// Of `model_edges`. Empty if one of them turns too far to be an arc.
std::optional<std::vector<Arc>> model_arcs(const RawMesh& mesh);

}  // namespace steklov
