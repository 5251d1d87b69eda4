#pragma once

#include <optional>

#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// Starts Gmsh in a child process, lets `build` load or generate a mesh, and returns that mesh. Its groups
/// are the physical ones or, in a dimension with none, the elementary entities. `finish` may then change the
/// mesh, and still ask Gmsh.
RawMesh with_gmsh(const std::function<void()>& build, const std::function<void(RawMesh&)>& finish = {});

/// The first error that Gmsh has reported in `build` so far. Empty if there is none.
std::string first_gmsh_error();

/// The element of one of Gmsh's type numbers, or the one with so many nodes, in Gmsh's order. These start
/// Gmsh, so they belong in a child process. They throw InputError if there is no such element.
ElementKind gmsh_element_kind(long type);
ElementKind gmsh_element_kind(unsigned dimension, unsigned corners, std::size_t nodes);

/// Triangles that fill a simple polygon. Side i, from vertex i to the next, is named i, counting from 1.
RawMesh triangulate_polygon(const std::vector<Point>& vertices, double size);

/// Two sides of a closed polygon that cross or touch, counting from 1, if there are any.
std::optional<std::pair<std::size_t, std::size_t>> find_crossing(const std::vector<Point>& vertices);

}  // namespace steklov
