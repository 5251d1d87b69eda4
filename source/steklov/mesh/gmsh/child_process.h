#pragma once

#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// Runs a reader in a child process with limited memory, since mesh libraries crash on damaged input.
/// Throws InputError with the reader's message, or with the way it ended.
RawMesh read_in_child_process(const std::function<RawMesh()>& reader);

}  // namespace steklov
