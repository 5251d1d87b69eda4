#pragma once

#include <steklov/equation/equation.h>

#include "steklov/discretization/cell_table.h"

// The forms a and b on edge elements. With the Jacobian J of a cell's map, u = J⁻ᵀû and curl u = J curl û /
// det J.
namespace steklov {

/// An integrand in the slots of `EdgeElement`, times the volume element. Throws ParameterError if it needs
/// more of the gradient than the curl.
Integrand::Table pull_back_to_edges(const Integrand& form, const Eigen::Matrix3d& jacobian, double volume);

/// a on a cell's unknowns, from the table of `reference_integrands`.
void edge_cell_matrix(const CellTable& table, std::size_t cell, const Matrix& integrands,
                      Eigen::Map<Matrix> matrix);
/// `face_mass_matrix`, which has no projection in it.
RealMatrix edge_face_matrix(const CellTable& table, const Problem& problem, std::size_t cell,
                            const Element::Face& face);

}  // namespace steklov
