#pragma once

#include "steklov/mesh/elements/raw_mesh.h"

// A mesh that Gmsh makes from a model can be taken further than its elements' polynomials.
namespace steklov {

/// Before the mesh is read. In the plane it makes the elements straight, since the curves will bend them.
/// Curved surfaces get elements of this order at least, unless that tangles one.
void set_order_for_model(int surface_order);

/// Fills in `model_edges` in the plane, and `distance_from_model` in space.
void describe_model(RawMesh& mesh);

/// Those two as well as the points.
void scale_lengths(double factor, RawMesh& mesh);

}  // namespace steklov
