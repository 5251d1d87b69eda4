#pragma once

#include "steklov/discretization/cell_table.h"

// A part with ∂u/∂ν + h u = 0 adds ∫ h u·v ds to a(u, v). In general the boundary form stands for u·v.
namespace steklov {

/// Adds the term to a matrix on the DoFs of a cell of a nodal family.
void add_robin_terms(const CellTable& table, const Problem& problem, std::size_t cell,
                     Eigen::Ref<Matrix> matrix);
/// The term on one cell, for functions with these values of its DoFs.
Matrix robin_form(const CellTable& table, const Problem& problem, std::size_t cell, const Matrix& local);

/// `Equation::cell_matrix`, with the Robin term added.
void nodal_cell_matrix(const Space& space, const Problem& problem, std::size_t cell,
                       Eigen::Map<Matrix> matrix);

}  // namespace steklov
