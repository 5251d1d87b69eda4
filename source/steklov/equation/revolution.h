#pragma once

#include <steklov/discretization/problem.h>

#include <optional>

// On a solid of revolution u(r, z) cos mθ and u(r, z) sin mθ have, on the section, the forms
//     a(u, v) = 2π ∫ (∇v·a∇u + a_rr m² uv/r² − k²n uv) r dr dz,    b(u, v) = 2π ∫ w uv r ds.
// For m > 0, u vanishes on the axis. No constraint says so, and all orders share one space: Gauss's rule
// keeps the term in m² finite, and it is then a consistent penalty, since u/r is smooth.
//
// Whatever chooses meshes sees the plane problem, which has the same waves and corners. Only the code that
// integrates an eigenfunction takes the problem of its order.
namespace steklov {

Problem problem_of_order(Problem problem, unsigned order);
/// Empty unless the problem came from `problem_of_order`.
std::optional<unsigned> azimuthal_order(const Problem& problem);

/// 2πr for such a problem, and otherwise 1.
inline double circumference_at(const Problem& problem, const Point& point) {
  return azimuthal_order(problem) ? 2 * M_PI * point[0] : 1;
}

/// Throws ParameterError for this key, unless the equation is Helmholtz's. `subject` is what needs that.
void require_helmholtz(const Problem& problem, const std::string& key, const std::string& subject);

}  // namespace steklov
