#pragma once

#include "steklov/refinement/strategy.h"

namespace steklov {

/// Why no refinement would meet the tolerance, if a cycle shows that: a jump in a formula, a surface that the
/// mesh does not follow, or rounding.
std::optional<std::string> exceeded_limit(const Mesh& mesh, const Problem& problem,
                                          const Refinement& refinement, const Assessment& assessment);

/// Why the mesh, which is that of the next cycle, is not to be solved: it has too many unknowns, or does not
/// fit in memory, or would take longer than the default tolerance is worth. `is_acceptable` says whether the
/// last cycle would do for that tolerance, and `eigenvalues` how many it has listed.
std::optional<std::string> limit_of_size(const Mesh& mesh, const Problem& problem,
                                         const SolveOptions& options, const Refinement& refinement,
                                         std::size_t eigenvalues, bool is_acceptable);

/// The warning of a run that ends short of its tolerance, with this weighted error.
std::string describe_shortfall(const std::string& reason, const Accuracy& accuracy, double error,
                               bool is_acceptable);

}  // namespace steklov
