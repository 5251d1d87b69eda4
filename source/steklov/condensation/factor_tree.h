#pragma once

#include <array>
#include <memory>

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

  /// Adds a child to `parent` and returns it. Null if `parent` is, for factors that are not kept.
  static FactorTree* add_child(FactorTree* parent, std::size_t side) {
    return parent != nullptr ? (parent->children[side] = std::make_unique<FactorTree>()).get() : nullptr;
  }

  Factor factor;
  std::array<std::unique_ptr<FactorTree>, 2> children;
};

}  // namespace steklov
