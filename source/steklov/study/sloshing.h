#pragma once

#include <steklov/refinement/report.h>
#include <steklov/section.h>

// A liquid of density ρ sloshes with the potential u and ω² = gσ, for σ = −λ. Let u be
// normalized on the free surface, at the level h, and X = ∫ x u ds there. For a push along x the mode acts as
// the mass ρσX². Its pressure is a multiple of u, so by Green's formula the walls feel the force σX, and
// about the level 0 the moments
//     W = ∫ z ∂u/∂x dV  from the pressures along x,    2W + (1 − σh) X  from all pressures.
namespace steklov {

/// The Tank section.
struct Tank {
  void declare(const Section& section);

  std::optional<double> fill_level;
  double gravity = 9.81;
  double density = 1000;
};

/// Throws ParameterError if some of the liquid has no way to a free surface.
void require_open_pools(const Mesh& mesh);

/// Adds the sloshing figures to the cycle and its rows, each of which still has one source. The solution
/// needs its eigenfunctions.
void add_sloshing(const Tank& tank, const Solution& solution, Cycle& cycle);

/// The sloshing figures of the modes of both rows together.
Sloshing together(const Sloshing& first, const Sloshing& second);

}  // namespace steklov
