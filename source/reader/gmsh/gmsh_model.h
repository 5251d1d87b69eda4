#pragma once

#include <gmsh.h>

#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// Starts Gmsh, lets `build` load or generate a mesh, and returns that mesh. Its groups are the physical ones
/// or, in a dimension with none, the elementary entities. Gmsh keeps the model.
RawMesh with_gmsh(const std::function<void()>& build);

/// The first error that Gmsh has reported in `build` so far. Empty if there is none.
std::string first_gmsh_error();

/// The element of one of Gmsh's type numbers, or the one with so many nodes, in Gmsh's order. They throw
/// InputError if there is no such element.
ElementKind gmsh_element_kind(long type);
ElementKind gmsh_element_kind(unsigned dimension, unsigned corners, std::size_t nodes);

double gmsh_option(const std::string& name);

gmsh::vectorpair model_entities(int dimension);

}  // namespace steklov
