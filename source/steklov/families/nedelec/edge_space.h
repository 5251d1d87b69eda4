#pragma once

#include <boost/container_hash/hash.hpp>

#include "steklov/discretization/cell_table.h"
#include "steklov/families/nedelec/spanning_tree.h"

// The unknowns of edge elements, in the tree-cotree gauge: u = ∇φ + c. The *potential* φ lies in the Lagrange
// space of the same degree and is 0 at the roots of a spanning tree. c lies in a complement of the gradients,
// and its unknowns are called *circulations*.
//
// Gradients have unknowns of their own, on which the curl's matrix is exactly 0, so a small k loses no
// digits. No surface gradient is left among the circulations on the Steklov boundary, so a boundary form that
// ignores surface gradients is definite on those, and the potentials are eliminated like the interior.
namespace steklov {

/// An offset is the potential at one vertex of a connected component of the Steklov boundary, if no other is
/// fixed there.
enum class CellTable::Role : char { circulation, potential, offset };

/// The role of a vertex's potential. It is empty for a root, which has none.
std::optional<CellTable::Role> role_of_vertex(SpanningTree::Vertex vertex);

/// These turn a table of scalar Lagrange elements, with the nodes' global numbers for its DoFs, into that of
/// edge elements. Each cell gets DoFs of its own, and `expansion` joins them. The elements' bases then serve
/// only for nodal values.
CellTable edge_table_of_hexahedra(CellTable table);
CellTable edge_table_of_tetrahedra(CellTable table);

/// Collects the DoFs of one cell after another, each as a sum of unknowns.
class EdgeNumbering {
 public:
  /// The key by which all cells that share an unknown find it. A potential has the number of its node twice.
  using FunctionKey = std::pair<unsigned, unsigned>;

  void start_cell() { first_dofs_.push_back(n_dofs_); }
  void start_dof() { ++n_dofs_; }
  void add(const FunctionKey& key, CellTable::Role role, double weight);
  CellTable applied_to(CellTable table) const;

 private:
  std::unordered_map<FunctionKey, unsigned, boost::hash<FunctionKey>> unknown_of_;
  std::vector<CellTable::Role> roles_;
  std::vector<Eigen::Triplet<double>> entries_;
  std::vector<unsigned> first_dofs_;
  unsigned n_dofs_ = 0;
};

}  // namespace steklov
