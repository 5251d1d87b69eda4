#pragma once

#include "steklov/driver/setup.h"

namespace steklov {

struct Resolution {
  unsigned degree;
  unsigned refinements;
};

/// What is set, and for what is `automatic`, as much as takes a second or two on this coarse mesh. It changes
/// the mesh's degree.
Resolution resolution_for(const Setup& setup, Mesh& mesh);

}  // namespace steklov
