#pragma once

#include <filesystem>

#include "steklov/geometry/raw_mesh.h"

namespace steklov {

/// The extensions that deal.II's GridIn reads, in lower case, with the dot.
std::vector<std::string> grid_in_extensions();

/// Material and boundary ids become names.
RawMesh read_with_grid_in(const std::filesystem::path& file, unsigned dimension);

}  // namespace steklov
