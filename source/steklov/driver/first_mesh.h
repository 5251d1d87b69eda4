#pragma once

#include "steklov/driver/setup.h"

namespace steklov {

/// The lines of a plane domain, from which the next function makes its mesh if `Setup::is_drawn`.
Domain::Drawn draw_domain(const Setup& setup, const MeshRequest& request);
/// The geometry with its shapes, in the cells that are asked for.
Mesh make_coarse_mesh(const Setup& setup, const MeshRequest& request);

/// The mesh of the first cycle. Whatever is wrong with the input is reported before the mesh grows large.
Mesh make_first_mesh(const Setup& setup);

}  // namespace steklov
