#pragma once

#include <array>
#include <memory>

#include "steklov/condensation/frontal/front.h"

namespace steklov {

/// The factors of a subtree.
struct FactorTree {
  /// Forward substitution, from the leaves up.
  void reduce_loads(Batch& loads) const;
  /// Back substitution, from the top down.
  void substitute(Batch& values) const;
  /// The same without loads: from values of the unknowns that were not eliminated to those of all `size`.
  /// Each factor comes from memory once for all columns.
  Matrix extended(const std::vector<unsigned>& known, const Matrix& values, Index size) const;
  /// Of the eliminated block.
  Complex log_determinant() const;
  /// For a real matrix this means that the eliminated block is positive definite.
  bool has_real_pivots() const;

  /// Adds a child to `parent` and returns it. Null if `parent` is, for factors that are not kept.
  static FactorTree* add_child(FactorTree* parent, std::size_t side) {
    if (parent == nullptr) {
      return nullptr;
    }
    parent->children[side] = std::make_unique<FactorTree>();
    parent->children[side]->factor.is_for_extension = parent->factor.is_for_extension;
    return parent->children[side].get();
  }

  Factor factor;
  std::array<std::unique_ptr<FactorTree>, 2> children;
};

}  // namespace steklov
