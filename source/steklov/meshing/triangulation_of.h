#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/meshing/checks/checked_mesh.h"

namespace steklov {

/// The deal.II triangulation of a checked mesh, with its names, its curved elements and its warnings.
Mesh triangulation_of(const CheckedMesh& checked, bool keeps_simplices);
/// Fills in only the cells and their labels, in a mesh that has no cells.
void fill_triangulation(const CheckedMesh& checked, bool keeps_simplices, Mesh& mesh);

}  // namespace steklov
