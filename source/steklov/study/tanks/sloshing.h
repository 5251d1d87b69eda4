#pragma once

#include <steklov/refinement/report.h>

// A liquid of density ρ sloshes with the potential u and ω² = gσ, for σ = −λ. Let u be normalized on the free
// surface, at the level h, and let X and W be its `Moments`. For a push along x the mode acts as the mass
// ρσX². Its pressure is a multiple of u, so by Green's formula the walls feel the force σX, and about the
// level 0 the moments
//     W  from the pressures along x,    2W + (1 − σh) X  from all pressures.
// A pendulum of length 1/σ has that moment if its hinge lies at the height of the force. A mass on a spring
// adds the moment of its weight, and so lies 1/σ lower. The mass at rest keeps the liquid's centroid in its
// place.
namespace steklov {

/// Adds the mechanical model to the cycle and its rows, each of which still has one source. The solution
/// needs its eigenfunctions, and the liquid its gravity and density.
void add_sloshing(Liquid liquid, double level, const Solution& solution, Cycle& cycle);

/// The sloshing figures of the modes of both rows together.
Sloshing together(const Sloshing& first, const Sloshing& second);

}  // namespace steklov
