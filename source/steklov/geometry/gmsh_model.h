#pragma once

#include <optional>

#include "steklov/geometry/raw_mesh.h"

namespace steklov {

/// Starts Gmsh in a child process, lets `build` load or generate a mesh, and returns that mesh. Its names are
/// the physical groups' names and tags or, in a dimension with no groups, the tags of the elementary
/// entities.
RawMesh with_gmsh(const std::function<void()>& build);

/// Triangles that fill a simple polygon. Side i, from vertex i to the next, is named i, counting from 1.
/// A `size` of 0 keeps every side whole.
RawMesh triangulate_polygon(const std::vector<Point>& vertices, double size);

/// Two sides of a closed polygon that cross or touch, counting from 1, if there are any.
std::optional<std::pair<std::size_t, std::size_t>> find_crossing(const std::vector<Point>& vertices);

}  // namespace steklov
