#pragma once

#include "steklov/discretization/cell_table.h"

// The equation on one cell, before constraints, in the order of the element's basis.
namespace steklov {

/// K − k²Mn
void helmholtz_cell_matrix(const CellTable& table, const Problem& problem, std::size_t cell,
                           Eigen::Map<Matrix> matrix);

/// M∂ on one face, for the functions `face.functions`.
RealMatrix face_mass_matrix(const CellTable& table, const Problem& problem, std::size_t cell,
                            const Element::Face& face);

}  // namespace steklov
