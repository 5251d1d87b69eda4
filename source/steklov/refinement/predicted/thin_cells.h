#pragma once

#include <steklov/discretization/problem.h>

namespace steklov {

/// Cuts the cells of a thin strip or wall across their length, until they carry the waves along it for −Re λ
/// up to `decay`. Splitting would halve their thickness as often, to no purpose. A mesh that is borrowed or
/// has hanging nodes stays as it is.
void shorten_thin_cells(Mesh& mesh, const Problem& problem, double decay, double most_cells);

}  // namespace steklov
