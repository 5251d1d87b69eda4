#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/meshing/plane/drawing.h"

// From a drawing to a deal.II triangulation, and back.
namespace steklov {

/// Replaces a plane mesh's cells, and keeps its names. The triangles behind the cells are at most
/// `relative_size` of the drawing's extent. Throws InputError for lines that cross and for shapes that lie
/// outside.
void mesh_drawing(Drawing drawing, double relative_size, Mesh& mesh);

/// The boundary of a plane mesh, and the interfaces of its materials. With `cuts_baffles` its inner sides
/// become slits, but for those between two materials that have only a number: files without groups number
/// every interface.
Drawing drawing_of(const Mesh& mesh, double most_turn, bool cuts_baffles);

/// Bends the sides that are an arc's chord, or a half of it, along the arc for all refinements to come. False
/// if that tangles a cell. With cusps, the cells must be those of `mesh_drawing`.
bool follow_arcs(const std::vector<Arc>& arcs, Mesh& mesh, bool has_cusps = false);

}  // namespace steklov
