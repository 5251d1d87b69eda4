#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/meshing/plane/drawing.h"

// The same cells on a slightly different domain. A mesher would not give them: the least change may flip a
// diagonal. The movement is smooth in each coarse cell, however finely that has been split.
namespace steklov {

/// The coarse cells of a mesh that was made from the drawing `from`. Points on a line keep their place along
/// its chord, and all others stay. The result has no names and no materials. Throws InputError unless the
/// drawings have the same lines.
Mesh moved_along(const Mesh& mesh, const Drawing& from, const Drawing& to);

/// Splits the cells of `moved` as those of `model` are split. Throws InputError unless both have the same
/// coarse cells.
void refine_like(const Mesh& model, Mesh& moved);

}  // namespace steklov
