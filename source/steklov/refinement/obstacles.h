#pragma once

#include "steklov/refinement/strategy.h"

namespace steklov {

/// Why no refinement would meet the tolerance, if a cycle shows that: a jump in a formula, a surface that the
/// mesh does not follow, or rounding.
std::optional<std::string> find_obstacle(const Mesh& mesh, const Problem& problem,
                                         const Refinement& refinement, const Assessment& assessment);

}  // namespace steklov
