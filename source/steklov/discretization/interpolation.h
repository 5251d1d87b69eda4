#pragma once

#include <steklov/matrix_types.h>

namespace steklov {

struct CellTable;

/// The matrix that takes the values of all DoFs of `low` to those of the listed unknowns of `high`. Both are
/// nodal spaces on the same cells, and `low` lies in `high`. An unknown that `high` does not have gets an
/// empty row.
Eigen::SparseMatrix<double, Eigen::RowMajor> interpolation(const CellTable& high, const CellTable& low,
                                                           const std::vector<unsigned>& unknowns);

}  // namespace steklov
