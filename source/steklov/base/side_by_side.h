#pragma once

#include <steklov/matrix_types.h>

#include <functional>

namespace steklov {

/// The matrices `columns_of(item)`, which have this many rows, joined from left to right.
template <typename Items, typename ColumnsOf>
Matrix side_by_side(Index rows, const Items& items, const ColumnsOf& columns_of) {
  Index count = 0;
  for (const auto& item : items) {
    count += std::invoke(columns_of, item).cols();
  }
  Matrix joined(rows, count);
  Index first = 0;
  for (const auto& item : items) {
    const Matrix& columns = std::invoke(columns_of, item);
    joined.middleCols(first, columns.cols()) = columns;
    first += columns.cols();
  }
  return joined;
}

template <typename Matrices>
Matrix side_by_side(Index rows, const Matrices& matrices) {
  return side_by_side(rows, matrices, [](const Matrix& columns) -> const Matrix& { return columns; });
}

}  // namespace steklov
