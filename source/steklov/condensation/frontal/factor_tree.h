#pragma once

#include <array>
#include <memory>

#include <steklov/condensation/schur_extractor.h>

#include "steklov/condensation/frontal/front.h"

namespace steklov {

/// The factors of a subtree.
struct FactorTree {
  /// Forward substitution, from the leaves up.
  void reduce_loads(Batch& loads) const;
  /// Back substitution, from the top down.
  void substitute(Batch& values) const;
  /// The logarithm of the eliminated block's determinant.
  Complex log_determinant() const;

  /// A root for `extended_by` alone. Null for factors that are discarded.
  static std::unique_ptr<FactorTree> for_extension(SchurExtractor::Factors factors);
  /// Adds a child to `parent` and returns it. Null if `parent` is, for factors that are not kept.
  static FactorTree* add_child(FactorTree* parent, std::size_t side) {
    if (parent == nullptr) {
      return nullptr;
    }
    parent->children[side] = std::make_unique<FactorTree>();
    parent->children[side]->factor.is_for_extension = parent->factor.is_for_extension;
    parent->children[side]->factor.is_rounded = parent->factor.is_rounded;
    return parent->children[side].get();
  }

  Factor factor;
  std::array<std::unique_ptr<FactorTree>, 2> children;
};

/// Back substitution without loads, in subtrees that do not overlap: from values of the unknowns that were
/// not eliminated to those of all `size`. Each factor comes from memory once for all columns.
Matrix extended_by(const std::vector<const FactorTree*>& trees, const std::vector<unsigned>& known,
                   const Matrix& values, Index size);

}  // namespace steklov
