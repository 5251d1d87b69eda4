#pragma once

#include <filesystem>

#include "steklov/geometry/raw_mesh.h"

namespace steklov {

/// Formats 2.2 and 4.1, ASCII or binary.
RawMesh read_msh(const std::filesystem::path& file);
/// Runs the script and meshes its model.
RawMesh read_geo(const std::filesystem::path& file);

}  // namespace steklov
