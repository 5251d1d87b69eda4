#pragma once

#include <steklov/equation/equation.h>

#include "steklov/discretization/cell_table.h"

// The matrices of the forms a and b, for a problem that has been prepared.
namespace steklov {

/// `announce_points` for the quadrature points of a cell.
void announce_cell(const CellTable& table, const Problem& problem, std::size_t cell);

/// An integrand at each quadrature point of a cell, pulled back to the reference cell. Row q holds the
/// entries for point q, column by column.
Matrix reference_integrands(const CellTable& table, const Problem& problem, std::size_t cell,
                            const std::function<Integrand(const Site&)>& form);

/// −b on all DoFs, as the sum of the family's face matrices.
RealSparseMatrix sum_of_faces(const CellTable& table, const Problem& problem);
/// b on the Steklov faces of one cell, times functions with these values of its DoFs.
Matrix times_face_matrices(const CellTable& table, const Problem& problem, std::size_t cell,
                           const Matrix& local);
/// Takes a form on the DoFs to the same form on the unknowns.
RealSparseMatrix on_unknowns(const CellTable& table, const RealSparseMatrix& b);

/// Throws InputError for a distributed space, whose unknowns have no numbers.
void require_whole(const Space& space);

}  // namespace steklov
