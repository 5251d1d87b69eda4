#pragma once

#include <steklov/mesh/mesh.h>

namespace steklov {

/// The three cells at the tip of a cusp are thinner than they are bent, however often they are split. This
/// makes the lines between and within them follow the cusp's middle line. The cells' outer sides have their
/// curves, and the manifold ids from `first_id` on are free.
void bend_cusp_cells(unsigned first_id, Mesh& mesh);

}  // namespace steklov
