#pragma once

#include "reader/surfaces/surface.h"

namespace steklov {

/// Joins the ends of each edge that is no longer than this.
void collapse_short_edges(double length, Surface& surface);

/// Joins the points that coincide, the ends of edges that are no longer than `rounding`, and open rims that
/// are within `gap` of each other, at T-junctions too. Triangles that are left with two corners are dropped.
void close_seams(double rounding, double gap, Surface& surface);

}  // namespace steklov
