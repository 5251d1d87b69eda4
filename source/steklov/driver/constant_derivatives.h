#pragma once

#include <steklov/refinement/assessment.h>

#include "steklov/driver/setup.h"

namespace steklov {

/// Gives the last cycle's rows their derivatives by `setup.differentiated`. A constant that has none gets a
/// warning instead.
void add_constant_derivatives(const Setup& setup, const Mesh& mesh, const Assessment& assessment,
                              Report& report);

/// Why the eigenvalues cannot be differentiated by a constant, if that is known before a solve.
std::optional<std::string> objection_to_derivative(const Setup& setup, const std::string& name);

}  // namespace steklov
