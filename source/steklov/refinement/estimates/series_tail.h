#pragma once

#include <steklov/matrix_types.h>

namespace steklov {

/// The terms of a series of energies that lie beyond the last computed one.
struct Tail {
  /// Their sum.
  double energy;
  /// The ratio of one term to the one before.
  double decay;
};

/// Continues the last terms of a Legendre series of this degree, at the rate at which they fall. `exponent`
/// is the α of a singular term r^α in the cell, or infinite if none is known.
Tail extrapolate(const Eigen::RowVectorXd& terms, unsigned degree, double exponent);

}  // namespace steklov
