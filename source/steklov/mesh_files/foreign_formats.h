#pragma once

#include <filesystem>
#include <functional>

#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// Many programs share the extensions .mesh, .msh and .dat. If `read` refuses a file that begins as one of
/// theirs, the message names that format, and not a fault in the expected one.
RawMesh naming_foreign_formats(const std::filesystem::path& file, const std::function<RawMesh()>& read);

}  // namespace steklov
