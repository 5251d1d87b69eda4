#pragma once

#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace steklov {

/// Calls body(row, column, value) for the entries that this process owns. deal.II's iterators would copy each
/// row.
template <typename Body>
void for_each_entry(const dealii::TrilinosWrappers::SparseMatrix& matrix, const Body& body) {
  const Epetra_CrsMatrix& rows = matrix.trilinos_matrix();
  for (int row = 0; row < rows.NumMyRows(); ++row) {
    int count = 0;
    double* values = nullptr;
    int* columns = nullptr;
    rows.ExtractMyRowView(row, count, values, columns);
    for (int i = 0; i < count; ++i) {
      body(rows.GRID(row), rows.GCID(columns[i]), values[i]);
    }
  }
}

}  // namespace steklov
