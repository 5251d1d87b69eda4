#include "steklov/discretization/interpolation.h"

#include "steklov/base/memoized.h"
#include "steklov/discretization/cell_table.h"

namespace steklov {
namespace {

using SparseByRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// The values of the lower basis at the nodes of the higher one.
const SparseByRows& values_at_nodes(const Basis& high, const Basis& low) {
  // The functions of a vertex, an edge or a face vanish on the others, but for rounding.
  constexpr double rounding = 1e-12;
  return memoized(std::tuple(high.dimension, high.is_simplex, high.degree, low.degree),
                  [&]() -> SparseByRows { return low.evaluate(high.nodes()).sparseView(1, rounding); });
}

}  // namespace

SparseByRows interpolation(const CellTable& high, const CellTable& low,
                           const std::vector<unsigned>& unknowns) {
  struct Node {
    unsigned cell = CellTable::constrained;
    unsigned place = 0;
  };
  std::vector<Node> nodes(high.n_local_unknowns());
  std::vector<const SparseByRows*> values(high.cells.size());
  for (unsigned cell = 0; cell < high.cells.size(); ++cell) {
    const bool is_as_before = cell > 0 && high.cells[cell].element == high.cells[cell - 1].element &&
                              low.cells[cell].element == low.cells[cell - 1].element;
    values[cell] =
        is_as_before ? values[cell - 1] : &values_at_nodes(high.element(cell).basis, low.element(cell).basis);
    const unsigned* own = (high.cell_unknowns.empty() ? high.cell_dofs : high.cell_unknowns).data() +
                          high.cells[cell].first_dof;
    for (unsigned place = 0; place < high.dofs(cell).size(); ++place) {
      if (own[place] != CellTable::constrained) {
        nodes[own[place]] = {cell, place};
      }
    }
  }
  SparseByRows matrix(static_cast<Index>(unknowns.size()), static_cast<Index>(low.n_dofs));
  std::vector<std::pair<unsigned, double>> entries;
  for (Index row = 0; row < matrix.rows(); ++row) {
    matrix.startVec(row);
    if (unknowns[row] >= nodes.size()) {
      continue;
    }
    const Node& node = nodes[unknowns[row]];
    const SparseByRows& weights = *values[node.cell];
    const Index component = node.place / weights.rows();
    entries.clear();
    for (SparseByRows::InnerIterator weight(weights, node.place % weights.rows()); weight; ++weight) {
      entries.emplace_back(low.dofs(node.cell)[component * weights.cols() + weight.col()], weight.value());
    }
    std::sort(entries.begin(), entries.end());
    for (const auto& [dof, weight] : entries) {
      matrix.insertBack(row, dof) = weight;
    }
  }
  matrix.finalize();
  return matrix;
}

}  // namespace steklov
