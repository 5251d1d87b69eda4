#pragma once

#include "steklov/plan/mesh_facts.h"
#include "steklov/plan/settings.h"

namespace steklov {

struct FirstDegree {
  unsigned degree;
  unsigned global_refinements;
};

/// Chooses the first degree and the refinements. What the user has set stays. Steps that are `predicted`
/// choose for themselves, and start from the least. Otherwise the rest is as much as takes a second or two on
/// this coarse mesh.
FirstDegree first_degree(const Settings& settings, const MeshFacts& facts, bool is_predicted);

}  // namespace steklov
