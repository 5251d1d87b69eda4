#pragma once

#include "steklov/refinement/estimates/roughness.h"
#include "steklov/refinement/estimates/singularities.h"

namespace steklov {

/// What is known of a cell before a solve.
struct CellFacts {
  /// What a half inherits. Its map and its roughness stay those of the whole.
  CellFacts child(unsigned number) const;

  CellShape shape;
  std::vector<Singularity> singularities;
  Roughness roughness;
};

}  // namespace steklov
