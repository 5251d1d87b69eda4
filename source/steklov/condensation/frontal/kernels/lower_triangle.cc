#include "steklov/condensation/frontal/kernels/lower_triangle.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <memory>

#include "steklov/base/heap.h"

namespace steklov {

LowerTriangle::LowerTriangle(Index size) : size_(size), entries_(allocate(size * (size + 1) / 2, 1)) {}

Matrix LowerTriangle::full() const {
  constexpr Index tile = 32;
  Matrix matrix = allocate(size_, size_);
  tbb::parallel_for(Index{0}, size_, tile, [&](Index first) {
    const Index last = std::min(first + tile, size_);
    for (Index j = first; j < last; ++j) {
      std::copy(column(j) + j, column(j) + size_, &matrix(j, j));
    }
    for (Index i = 0; i < last; ++i) {
      for (Index j = std::max(first, i + 1); j < last; ++j) {
        matrix(i, j) = column(i)[j];
      }
    }
  });
  return matrix;
}

Matrix allocate(Index rows, Index columns) {
  Matrix matrix(rows, columns);
  prefer_huge_pages(matrix.data(), matrix.size() * sizeof(Complex));
  return matrix;
}

}  // namespace steklov
