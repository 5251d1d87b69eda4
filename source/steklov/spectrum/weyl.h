#pragma once

#include <rim/settings.h>
#include <steklov/discretization/space.h>

// Weyl's law. On a flat boundary a wave with the tangential wavenumber m has λ = −a √(m² − k²n/a) / w, and
// there are |∂Ω| m/π such waves below m, or |∂Ω| m²/4π in three dimensions.
namespace steklov {

/// About where the `count` eigenvalues of largest real part end.
double weyl_left_end(const Space& space, const Problem& problem, unsigned count);
/// That guess for a search by count, and otherwise the region's left end.
double likely_left_end(const Mesh& mesh, const Problem& problem, const rim::Settings& search);
/// About how many eigenvalues lie in a region's range of real parts.
double weyl_count(const Space& space, const Problem& problem, const rim::Region& region);

/// Whether e^(−rate·x) has faded within two waves.
inline bool fades_quickly(Complex rate) {
  return rate.real() > 0.3 * std::abs(rate);
}
/// The λ for m = 0, if the medium lets no wave in and the first eigenvalues cluster there. Otherwise 0.
Complex weyl_origin(const Space& space, const Problem& problem, double unit);

/// Whether k should lie below the first resonance of the domain with its Steklov boundary clamped. Without
/// Neumann parts no domain has a lower one than the ball of its volume (Faber and Krahn). A slab with the
/// clamped surface Γ has it at the wavenumber π|Γ| / 2|Ω|, and a square or a cube at 1/√d of that, which is
/// taken for any domain. That is too hopeful for a bulky body with fins. Im n counts by the inverse of
/// `slope`, that of the wedge which is to hold the spectrum.
bool is_below_resonance(const Space& space, const Problem& problem, double slope = 8);

}  // namespace steklov
