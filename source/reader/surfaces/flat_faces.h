#pragma once

#include "reader/surfaces/surface.h"

// CAD programs cover a flat face with slivers that run from end to end. These functions change the triangles
// and keep the polyhedron. Points count as lying in one plane if they do so to within `rounding`.
namespace steklov {

/// Makes the triangulation of each flat face Delaunay's. That also removes the triangles that have no area.
void flip_flat_edges(double rounding, Surface& surface);

/// Halves edges until none is longer than `length`, and keeps the flat faces Delaunay.
void split_long_edges(double length, double rounding, Surface& surface);

/// For each triangle, the place of one that stands for its whole flat face. A flat face has one label.
std::vector<unsigned> flat_faces(double rounding, Surface& surface);

}  // namespace steklov
