#pragma once

#include <steklov/discretization/space.h>

namespace steklov {

/// The data g at a point of the boundary, given the outward normal there.
using NeumannData = std::function<Complex(const Point& point, const Point& normal)>;

struct SourceSolution {
  Space space;
  /// The solution u at all DoFs. Its trace is T_h g.
  Vector values;
};

/// Solves the equation with ν·a∇u = w g in place of the Steklov condition.
/// Throws InputError where 0 is an eigenvalue, since u is then not unique.
SourceSolution solve_source_problem(const Mesh& mesh, const Problem& problem, const NeumannData& data,
                                    const Progress& progress = {});

}  // namespace steklov
