#pragma once

#include "steklov/mesh/elements/raw_mesh.h"

// Cuts elements into simplices without new points: the corner of lowest number is joined to the subcells of
// the sides that do not have it. Neighbours cut their common face alike (Dompierre et al., 8th Int. Meshing
// Roundtable, 1999).
namespace steklov {

/// The subcells of an element whose corners have these numbers, as places among its corners.
std::vector<std::vector<unsigned>> pulled_simplices(const ElementKind& kind,
                                                    const std::vector<long>& numbers);

/// If a solid's cells are neither all tetrahedra nor all hexahedra, this cuts them into tetrahedra, and the
/// quadrilaterals into triangles. Throws InputError if such a mesh is curved.
void cut_mixed_cells(RawMesh& mesh);

}  // namespace steklov
