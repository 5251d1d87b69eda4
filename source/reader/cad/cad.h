#pragma once

#include "steklov/mesh/elements/raw_mesh.h"

// A mesh that Gmsh makes from a CAD model can follow the model more closely than its elements' polynomials
// do.
namespace steklov {

/// The model's curved entities of one dimension. The list is empty if some entity is only a mesh, with no
/// exact shape.
std::vector<int> curved_entities(int dimension);

/// Makes Gmsh's plane elements straight before they are read, since the model's curves will bend them.
void straighten_plane_elements();
/// Gives a plane mesh that has been read the samples of the model's curves along its edges.
void add_model_edges(RawMesh& mesh);

/// Gmsh's mesh of hexahedra, with the highest order up to this one that tangles none.
RawMesh curved_hexahedra(int order);

/// Scales the points, and all that describes the model.
void scale_lengths(double factor, RawMesh& mesh);

}  // namespace steklov
