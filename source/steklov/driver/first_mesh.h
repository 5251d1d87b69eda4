#pragma once

#include "steklov/driver/setup.h"

namespace steklov {

/// The mesh of the first cycle. Whatever is wrong with the input is reported before the mesh grows large.
Mesh make_first_mesh(const Setup& setup);

}  // namespace steklov
