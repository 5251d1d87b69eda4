#pragma once

#include "steklov/mesh_files/mesh_files.h"

namespace steklov {

/// Carves Gmsh's solid model as the options ask, and meshes it. Its lengths will be multiplied by `scale`.
/// `set_sizes` is called in between.
RawMesh mesh_carved_model(const ReadOptions& options, double scale, const std::function<void()>& set_sizes);

}  // namespace steklov
