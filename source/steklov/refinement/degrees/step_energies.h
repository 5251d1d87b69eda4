#pragma once

#include "steklov/refinement/estimates/accuracy.h"

// With e = u_p − u_(p−1), the step of an eigenvalue is about (a(e, e) + λ b(e, e)) / b(u, u).
namespace steklov {

/// Each cell's share of that step, for the wanted eigenvalues and in the weights of the tolerance. `before`
/// is the solution of one degree less on the same mesh.
std::vector<double> last_step_energies(const Assessment& assessment, const Solution& before,
                                       const Problem& problem, const Accuracy& accuracy);

}  // namespace steklov
