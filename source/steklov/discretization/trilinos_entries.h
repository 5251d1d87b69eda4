#pragma once

#include <deal.II/lac/trilinos_index_access.h>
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
      // These two follow the width of deal.II's indices.
      body(dealii::TrilinosWrappers::global_row_index(rows, row),
           dealii::TrilinosWrappers::global_column_index(rows, columns[i]), values[i]);
    }
  }
}

}  // namespace steklov
