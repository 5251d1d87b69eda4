#pragma once

#include <steklov/spectrum/solve.h>

#include <map>

namespace steklov {

/// One material's part in the derivatives of an eigenvalue, or of a multiple eigenvalue's mean.
struct Derivatives {
  /// The derivative by a constant that is added to n in this material.
  Complex by_index;
  /// The sum over the materials is dλ/dk. It includes any dependence of n on k.
  Complex by_wavenumber;
};

/// The derivatives of each eigenvalue, by material id, from the perturbation formula dλ = −da(u, u) / b(u,
/// u). The solution must have its eigenfunctions.
std::vector<std::map<unsigned, Derivatives>> derivatives(const Solution& solution, const Problem& problem);

}  // namespace steklov
