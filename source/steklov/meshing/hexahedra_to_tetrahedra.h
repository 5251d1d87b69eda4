#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/mesh/curved_cells.h"

namespace steklov {

/// Cuts each hexahedron into six tetrahedra, which follow its map with polynomials of this degree. What they
/// miss of it joins the mesh's distance from the model.
void cut_into_tetrahedra(const std::vector<TensorCellMap>& maps, unsigned degree, Mesh& mesh);

}  // namespace steklov
