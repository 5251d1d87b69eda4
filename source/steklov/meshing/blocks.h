#pragma once

#include <steklov/mesh/mesh.h>
#include <steklov/types.h>

namespace steklov {

/// A plane mesh from quadrilaterals whose corners go counter-clockwise. Each of `sides` lists the vertices of
/// a boundary part; the parts get the ids 1, 2, ….
Mesh mesh_from_blocks(const std::vector<Point>& vertices, const std::vector<std::array<unsigned, 4>>& blocks,
                      const std::vector<std::vector<unsigned>>& sides);

/// The box from the origin to `size`, in cells that are nearly cubes. Its boundary parts are left, right,
/// then bottom, top in two dimensions, and front, back, bottom, top in three, with the ids 0, 1, ….
Mesh box_mesh(const std::vector<double>& size);

}  // namespace steklov
