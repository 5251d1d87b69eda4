#pragma once

#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// Takes in what read_mesh.py writes, for a file or for the Python module. Throws InputError with its
/// message.
RawMesh parse_mesh_tables(const std::string& tables);

}  // namespace steklov
