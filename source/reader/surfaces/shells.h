#pragma once

#include "reader/surfaces/surface.h"

// A surface bounds a solid if each edge has two triangles, and no two triangles cross. Its connected
// components are *shells*. The solid is what lies inside an odd number of them.
namespace steklov {

struct Shell {
  std::vector<std::size_t> triangles;
  /// The number of the body that the shell bounds, counting from 0.
  std::size_t body = 0;
  bool is_cavity = false;
};

/// Joins the points that coincide, and drops the triangles that this leaves with two corners. Then throws
/// InputError, with the place, unless the surface bounds a solid.
std::vector<Shell> closed_shells(Surface& surface);

}  // namespace steklov
