#pragma once

#include "steklov/input/data_files.h"
#include "steklov/study/scattering/cylindrical_waves.h"

// The eigenvalues do not change when a scatterer is turned or mirrored, but its data do. A turn by α
// multiplies Tₘₙ by e^(i(n−m)α), and the mirror y → −y makes it (−1)^(m+n) T₋ₘ,₋ₙ. So the distance of one
// simulation from the data is a trigonometric polynomial in α, whose least value gives the scatterer's
// direction.
namespace steklov {

struct Alignment {
  /// The model is first mirrored, and then turned anticlockwise. Empty if all turns do alike.
  std::optional<double> turn;
  bool is_mirrored = false;
  /// The data, with the values of the model in that position.
  std::vector<ScatteringData> simulated;
  /// Simulated less measured. Each wavenumber's data have the same weight, and all together the norm 1.
  Vector residual;
};

/// There is a T matrix about the origin for each wavenumber, with this relative error. Of positions that do
/// alike, it takes the one nearest to the model's own.
Alignment align(const std::vector<TMatrix>& model, double error, const std::vector<ScatteringData>& data);

}  // namespace steklov
