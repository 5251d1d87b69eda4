#pragma once

#include <steklov/spectrum/solve.h>

// The spectrum of a solid of revolution, from one search for each azimuthal order m. An eigenfunction has
// Re λ · b(ū, u) = −Re a(ū, u), and Re a grows with m. So once Re a + t·b is positive definite, neither that
// order nor any higher one has an eigenvalue with Re λ ≥ t. A Cholesky factorization shows when that is.
namespace steklov {

using OrderSolver = std::function<Solution(unsigned order, const rim::Settings& search)>;

/// Joins the solutions, which are all in `space`. The problem is the plane one.
Solution search_all_orders(const Mesh& mesh, const Space& space, const Problem& problem,
                           const SolveOptions& options, const OrderSolver& solve_order);

}  // namespace steklov
