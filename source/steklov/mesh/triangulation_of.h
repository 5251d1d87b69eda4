#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/mesh/checks/checked_mesh.h"

namespace steklov {

/// The deal.II triangulation of a checked mesh, with its names, its curved elements and its warnings.
Mesh triangulation_of(const CheckedMesh& checked, bool keeps_simplices);
/// Only its cells and their labels, for a mesh that has none.
void fill_triangulation(const CheckedMesh& checked, bool keeps_simplices, Mesh& mesh);

}  // namespace steklov
