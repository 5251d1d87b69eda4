#include "steklov/condensation/frontal/restriction.h"

#include <steklov/error.h>

#include <cassert>

namespace steklov {

std::vector<unsigned> support(const RealSparseMatrix& matrix) {
  std::vector<unsigned> indices;
  for (Index column = 0; column < matrix.cols(); ++column) {
    if (matrix.col(column).nonZeros() > 0) {
      indices.push_back(column);
    }
  }
  if (indices.empty()) {
    throw ParameterError("Boundary/Dirichlet", "no unknown is left on the Steklov boundary; refine the mesh");
  }
  return indices;
}

RealSparseMatrix restricted(const RealSparseMatrix& matrix, const std::vector<unsigned>& indices) {
  const auto size = static_cast<int>(indices.size());
  std::vector<int> place(matrix.rows());
  for (int i = 0; i < size; ++i) {
    place[indices[i]] = i;
  }
  RealSparseMatrix result(size, size);
  result.reserve(matrix.nonZeros());
  for (int j = 0; j < size; ++j) {
    result.startVec(j);
    for (RealSparseMatrix::InnerIterator entry(matrix, indices[j]); entry; ++entry) {
      result.insertBack(place[entry.row()], j) = entry.value();
    }
  }
  result.finalize();
  assert(result.nonZeros() == matrix.nonZeros() && "the list holds the support");
  return result;
}

}  // namespace steklov
