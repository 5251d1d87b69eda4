#include "steklov/families/nedelec/edge_space.h"

#include <numeric>

namespace steklov {

std::optional<CellTable::Role> role_of_vertex(SpanningTree::Vertex vertex) {
  if (vertex == SpanningTree::Vertex::root) {
    return std::nullopt;
  }
  return vertex == SpanningTree::Vertex::entry ? CellTable::Role::offset : CellTable::Role::potential;
}

void EdgeNumbering::add(const FunctionKey& key, CellTable::Role role, double weight) {
  const auto [known, is_new] = unknown_of_.emplace(key, roles_.size());
  if (is_new) {
    roles_.push_back(role);
  }
  entries_.emplace_back(n_dofs_ - 1, known->second, weight);
}

CellTable EdgeNumbering::applied_to(CellTable table) const {
  table.components = 3;
  table.roles = roles_;
  table.n_dofs = n_dofs_;
  table.n_unknowns = roles_.size();
  table.cell_dofs.resize(n_dofs_);
  std::iota(table.cell_dofs.begin(), table.cell_dofs.end(), 0);
  table.expansion.resize(n_dofs_, static_cast<Index>(roles_.size()));
  table.expansion.setFromTriplets(entries_.begin(), entries_.end());
  table.cell_unknowns = table.global_indices = {};
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    table.cells[cell].first_dof = first_dofs_[cell];
  }
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    table.constrain(cell);
  }
  return table;
}

}  // namespace steklov
