#pragma once

#include "steklov/meshing/plane/delaunay.h"

// Ruppert's algorithm (J. Algorithms 18, 1995), with angles measured between the tangents of curved sides. A
// bad triangle gets a point at its circumcentre; a line with a point too near is halved instead. The
// triangles grow as quickly as their angles allow, which gives several times fewer than a mesher that aims at
// even sizes.
namespace steklov {

/// Adds points to the drawing until its lines are edges, and the triangles in the domain are well shaped and
/// have no side beyond `longest_side`. Throws InputError for lines that cross and for shapes that lie
/// outside.
Delaunay refine_until_well_shaped(Drawing& drawing, double longest_side);

}  // namespace steklov
