#pragma once

#include <deal.II/grid/tria.h>
#include <steklov/mesh/mesh.h>

namespace steklov {

/// Halves all sides of the chosen triangles, and as many of the others' as keep the mesh conforming. Each
/// triangle is bisected at its longest side first, so no angle falls below half the least of the first mesh
/// (Rivara, Int. J. Numer. Methods Eng. 20, 1984). The new triangles become the coarse ones, and vertices
/// keep their numbers.
void bisect_triangles(const std::vector<bool>& is_chosen, Mesh& mesh);

/// Gives the triangulation new coarse cells, and keeps its manifolds.
void replace_plane_cells(const std::vector<dealii::Point<2>>& points,
                         const std::vector<dealii::CellData<2>>& cells, const dealii::SubCellData& sides,
                         dealii::Triangulation<2>& triangulation);

}  // namespace steklov
