#pragma once

#include <steklov/condensation/cell_tree.h>
#include <steklov/discretization/cell_matrices.h>

#include "steklov/condensation/front.h"

namespace steklov {

/// The factors of a subtree.
struct FactorTree {
  /// Forward substitution, from the leaves up.
  void reduce_loads(Batch& loads) const;
  /// Back substitution, from the top down.
  void substitute(Batch& values) const;
  /// Of the eliminated block.
  Complex log_determinant() const;

  Factor factor;
  std::array<std::unique_ptr<FactorTree>, 2> children;
};

/// Eliminates all unknowns but the `kept` ones, each as soon as all its cells are merged. In the root's front
/// those that could not be eliminated come first, then the kept ones in ascending order. `factors` may be
/// null.
Front eliminate(const CellMatrices& cells, const CellTree& tree, const std::vector<unsigned>& kept,
                FactorTree* factors, const Progress& progress);

}  // namespace steklov
