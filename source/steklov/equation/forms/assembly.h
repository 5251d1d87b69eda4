#pragma once

#include <steklov/equation/equation.h>

#include <optional>

#include "steklov/discretization/cell_table.h"

// The matrices of the forms a and b, for a problem that has been prepared.
namespace steklov {

/// `announce_points` for the quadrature points of a cell.
void announce_cell(const CellTable& table, const Problem& problem, std::size_t cell);

/// An integrand at each quadrature point of a cell, pulled back to the reference cell. Row q holds the
/// entries for point q, column by column.
Matrix reference_integrands(const CellTable& table, const Problem& problem, std::size_t cell,
                            const std::function<Integrand(const Site&)>& form);

/// b on one face, without any projection, for the functions `table.places_on(cell, face)`.
RealMatrix face_mass_matrix(const CellTable& table, const Problem& problem, std::size_t cell,
                            const Element::Face& face);

/// Throws InputError for a distributed space, whose unknowns have no numbers.
void require_whole(const Space& space);
/// a on a cell's unknowns.
void constrained_cell_matrix(const Space& space, const Problem& problem, std::size_t cell,
                             Eigen::Map<Matrix> matrix);
/// B = −b on all unknowns; of a distributed space, the terms of this process's cells.
RealSparseMatrix assemble_boundary_matrix(const Space& space, const Problem& problem);

/// Functions at all DoFs, less the surface gradients that b ignores. On them b is the sum of the face
/// matrices. Empty if b ignores none.
std::optional<Matrix> as_seen_by_boundary_form(const Space& space, const Problem& problem,
                                               const Matrix& functions);

}  // namespace steklov
