#pragma once

#include "steklov/mesh/elements/raw_mesh.h"

// A mesh that Gmsh makes from a model can be taken further than its elements' polynomials.
namespace steklov {

/// The entities of a dimension that are neither flat nor a mere mesh. None if any is a mere mesh.
std::vector<int> curved_entities(int dimension);

/// Before a plane mesh is read: the model's curves will bend its elements.
void straighten_plane_elements();
/// After it is read.
void add_model_edges(RawMesh& mesh);

/// Gmsh's mesh of hexahedra, with the highest order up to this one that tangles none.
RawMesh curved_hexahedra(int order);

/// Of the points, and of all that describes the model.
void scale_lengths(double factor, RawMesh& mesh);

}  // namespace steklov
