#pragma once

#include <steklov/mesh/mesh.h>

#include "steklov/meshing/checks/checked_mesh.h"
#include "steklov/meshing/slits.h"

namespace steklov {

/// The deal.II triangulation of a checked mesh, with its names, its curved elements and its warnings. The
/// inner sides of the parts that `slits` names are cut open, and so are a model's sheets.
Mesh triangulation_of(const CheckedMesh& checked, bool keeps_simplices, std::vector<std::string> slits = {});
/// Fills in only the cells and their labels, in a mesh that has no cells.
void fill_triangulation(const CheckedMesh& checked, bool keeps_simplices, Mesh& mesh,
                        const Slits& slits = {});

}  // namespace steklov
