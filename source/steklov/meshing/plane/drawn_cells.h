#pragma once

#include "steklov/mesh/elements/raw_mesh.h"
#include "steklov/meshing/plane/delaunay.h"

namespace steklov {

/// The triangles of a drawing that has straight lines and no slit. The groups have the numbers of the
/// materials and the boundary parts.
RawMesh triangles_of(const Drawing& drawing, const Delaunay& delaunay);

/// A drawing's triangles, each cut into three. The groups have the numbers of the materials and the boundary
/// parts, and a slit has its points twice. `arcs` gets the curved sides.
RawMesh quadrilaterals_of(const Drawing& drawing, const Delaunay& delaunay, std::vector<Arc>& arcs);

}  // namespace steklov
