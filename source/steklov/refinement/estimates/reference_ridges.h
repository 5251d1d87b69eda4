#pragma once

#include "steklov/refinement/estimates/singularities.h"

namespace steklov {

/// A ridge in the reference cell.
struct ReferenceRidge {
  /// Its ends, as vertices of the square or cube.
  std::pair<unsigned, unsigned> ends;
  /// The sides in which s and t run.
  std::array<unsigned, 2> faces;
  /// The point at the distances s and t from it, at some height along it.
  std::function<Point(double s, double t, double height)> point_at;
  Ridge ridge{};
};

std::vector<ReferenceRidge> ridges_of_cube(unsigned dimension);
/// In the coordinates of the square or cube that is collapsed onto it.
std::vector<ReferenceRidge> ridges_of_simplex(unsigned dimension);

}  // namespace steklov
