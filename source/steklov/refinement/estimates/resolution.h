#pragma once

#include <rim/region.h>
#include <steklov/discretization/space.h>

#include "steklov/discretization/cell_shapes.h"
#include "steklov/discretization/cell_table.h"

namespace steklov {

/// How quickly an eigenfunction varies in a cell. It decays inwards at the rate −Re λ·w/a, and oscillates
/// along the boundary to match.
struct Rates {
  /// The overall rate for −Re λ = decay, in a body whose volume is `depth` times the area of its Steklov
  /// boundary. Where that is thin for the wave, λ = −m² depth takes the place of λ = −m.
  double combined(double decay, double depth) const;
  /// A wave that enters the medium head-on goes like e^(−this·x).
  Complex fading() const { return std::sqrt(-inertia / modulus); }

  /// The medium's wavenumber k √(|n|/a).
  double wavenumber = 0;
  /// The factor that turns −Re λ into a rate: w/a on a Steklov face, and otherwise 0.
  double by_decay = 0;
  /// The modulus, the locking and the inertia are those of `Waves`.
  double modulus = 1;
  double locking = 1;
  Complex inertia{};
};

/// The volume over the area of the Steklov boundary, which is half the thickness of a plate.
double mean_depth(const CellTable& table);

Rates rates_in(const CellShape& shape, const Problem& problem);

/// How often a cell can be halved, and still have digits in the differences of its coordinates.
unsigned possible_halvings(double diameter, double largest_coordinate);

/// The cells that are too large, for their degree, to carry the waves of the medium or the boundary layer of
/// the region's leftmost eigenfunctions. On such a mesh an eigenvalue may have no discrete counterpart at
/// all. If the mesh has a skin of thin cells wherever the medium lets no wave in, only the waves along the
/// Steklov boundary count there, up to −Re λ = `skin_decay`.
std::vector<std::size_t> find_coarse_cells(const Space& space, const Problem& problem,
                                           const rim::Region& region, std::optional<double> skin_decay = {});

}  // namespace steklov
