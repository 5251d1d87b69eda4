#pragma once

#include "steklov/driver/setup.h"

namespace steklov {

/// The lines of a plane domain, from which `make_coarse_mesh` makes its mesh if `Settings::is_drawn`.
Domain::Drawn draw_domain(const Setup& setup, const MeshRequest& request);
/// The geometry with its shapes, in the cells that are asked for.
Mesh make_coarse_mesh(const Setup& setup, const MeshRequest& request);
/// The plan of the run that starts from this coarse mesh, on so many processes.
Plan plan_for(const Setup& setup, Mesh& mesh, int ranks);

struct FirstMesh {
  Mesh mesh;
  Plan plan;
};

/// The mesh of the first cycle. Whatever is wrong with the input is reported before the mesh grows large.
FirstMesh make_first_mesh(const Setup& setup);

}  // namespace steklov
