#pragma once

#include <functional>

#include "reader/surfaces/tetgen.h"

namespace steklov {

/// Gives the material of the region around a point, or 0 if that is no part of the domain.
using MaterialAt = std::function<unsigned(const Eigen::Vector3d&)>;

/// Fills the domain with tetrahedra whose faces on the surface are about `size` long at most, and which grow
/// inwards. Open edges must lie in one plane, and get a lid. `samples` has a point in each large region that
/// is no part of the domain, and may have others. Throws InputError if TetGen finds no mesh.
RawMesh fill_with_tetrahedra(Surface surface, double size, double rounding,
                             const std::vector<Eigen::Vector3d>& samples, const MaterialAt& material_at);

}  // namespace steklov
