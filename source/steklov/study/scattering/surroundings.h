#pragma once

#include <steklov/discretization/problem.h>

#include "steklov/geometry/domain.h"

namespace steklov {

/// A scatterer in a larger disk, whose circle is the only Steklov boundary. Wherever the scatterer's domain
/// was not, n = 1. Its Dirichlet and Neumann parts stay, as walls; its other parts let the wave through.
struct Surroundings {
  /// If there are antennas, the disk lies around the origin, and short of the nearest. Throws InputError.
  Surroundings(Domain::Drawn scatterer, const Problem& inside, bool few_cells,
               std::optional<double> nearest_antenna);

  Mesh mesh;
  Problem problem;
  Complex center;
  double radius = 0;
  /// The radius of the least circle around `center` that holds the scatterer.
  double body_radius = 0;
  /// Some coefficient can only be sampled.
  bool is_opaque = false;
};

}  // namespace steklov
