#pragma once

#include "steklov/refinement/estimates/singularities.h"

namespace steklov {

/// An edge of the reference cell, or in the plane a vertex, at which there may be a singularity.
struct ReferenceEdge {
  /// Its ends, as vertices of the square or cube.
  std::pair<unsigned, unsigned> ends;
  /// The sides in which s and t run.
  std::array<unsigned, 2> faces;
  /// The point at the distances s and t from it, at some height along it.
  std::function<Point(double s, double t, double height)> point_at;
  Singularity singularity{};
};

std::vector<ReferenceEdge> edges_of_tensor_cell(unsigned dimension);
/// The edges of a simplex, in the coordinates of the square or cube that is collapsed onto it.
std::vector<ReferenceEdge> edges_of_simplex(unsigned dimension);

}  // namespace steklov
