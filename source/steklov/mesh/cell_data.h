#pragma once

#include <algorithm>
#include <vector>

namespace steklov {

/// Fills in a dealii::CellData, whose `vertices` is not a std::vector in every version of deal.II.
template <typename CellData>
void set_vertices(CellData& cell, const std::vector<unsigned>& vertices) {
  cell.vertices.resize(vertices.size());
  std::copy(vertices.begin(), vertices.end(), cell.vertices.begin());
}

}  // namespace steklov
