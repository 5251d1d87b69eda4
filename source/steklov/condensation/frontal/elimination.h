#pragma once

#include <steklov/condensation/cell_tree.h>
#include <steklov/discretization/cell_matrices.h>

#include <mutex>

#include "steklov/condensation/frontal/factor_tree.h"

namespace steklov {

/// The positions first … last − 1 of a cell tree, which `merge` joins.
struct Subtree {
  /// The keys below it belong to unknowns that no other cells have.
  Key limit() const;

  unsigned merge;
  unsigned first;
  unsigned last;
  unsigned depth;
};

/// Merges cells along their tree, and eliminates each unknown as soon as all its cells are merged.
class Eliminator {
 public:
  /// The arguments must outlive it.
  Eliminator(const CellMatrices& cells, const CellTree& tree, const Progress& progress);

  Subtree root() const { return {0, 0, static_cast<unsigned>(tree_.order.size()), 0}; }
  /// A leaf's cells are assembled at once.
  bool is_leaf(const Subtree& subtree) const;
  std::array<Subtree, 2> halves(const Subtree& subtree) const;

  /// Keeps an unknown out of the subtree's eliminations. Its key stays below the subtree's limit, if it was.
  void postpone(unsigned unknown, const Subtree& subtree);

  /// Keeps it out of all eliminations, and above the root's limit: other processes have cells of it.
  void leave(unsigned unknown);

  /// In the front, unknowns that could not be eliminated come first, then the postponed ones that are
  /// complete, in ascending order. `factors` may be null. Threads may reduce different subtrees at once.
  Front reduce(const Subtree& subtree, FactorTree* factors);

 private:
  void find_stages();
  unsigned stage_of(unsigned first, unsigned last) const;
  /// The plain sum of some cells' matrices.
  Front assemble(unsigned first, unsigned last) const;

  const CellMatrices& cells_;
  const CellTree& tree_;
  const Progress& progress_;
  /// The number of unknowns, with repeats, of the cells before each position.
  std::vector<std::size_t> offsets_;
  std::vector<unsigned> stages_;
  std::mutex progress_mutex_;
  unsigned merges_done_ = 0;
};

}  // namespace steklov
