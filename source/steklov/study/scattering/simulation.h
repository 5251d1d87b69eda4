#pragma once

#include <steklov/section.h>
#include <steklov/spectrum/solve.h>

#include "steklov/input/data_files.h"
#include "steklov/study/scattering/cylindrical_waves.h"
#include "steklov/study/scattering/surroundings.h"

// Scattering data from a medium. On the circle around it, the scattered wave's order m has ∂u/∂r = Λₘu with
// Λₘ = k Hₘ′(kR)/Hₘ(kR), which is the exact radiation condition. The Schur complement less that map is one
// dense system, whose solutions for all orders give the T matrix, and so every direction.
namespace steklov {

/// The Scattering section.
struct Scattering {
  void declare(const Section& section);
  /// The distance of the nearer ring of antennas. Empty for far fields.
  std::optional<double> nearest_antenna() const;

  unsigned directions = 0;
  double noise = 0;
  double source_radius = 0;
  double receiver_radius = 0;
  /// The wavenumbers in ascending order. If there are none, that of the Medium section holds.
  std::vector<double> wavenumbers;
};

struct Simulated {
  /// A row for each receiver, a column for each source.
  Matrix values;
  /// The T matrix about the surroundings' centre.
  TMatrix t_matrix;
  Space space;
  /// An estimate of the largest error among the values.
  std::optional<double> error_estimate{};
  /// Why the tolerance was not met, if it was not.
  std::optional<std::string> shortfall{};
};

/// Simulates on the mesh as it is.
Simulated simulate(const Surroundings& surroundings, const Scattering& scattering, const Progress& progress);

/// One sample for each source and receiver, with the noise added.
ScatteringData as_data(const Matrix& values, const Scattering& scattering, std::uint64_t seed);

}  // namespace steklov
