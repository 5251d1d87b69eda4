#pragma once

#include <rim/solve.h>

#include <cstdint>
#include <string>
#include <vector>

namespace rim::testing {

/// A seeded pencil, a search on it, and its spectrum from the construction or from LAPACK.
struct Case {
  std::string description;
  Matrix a;
  Matrix b;
  Settings settings;
  /// The finite eigenvalues, with multiplicity.
  std::vector<Complex> spectrum;
  /// The construction is well conditioned, so the solver has no excuse for missing the precision.
  bool is_benign = true;
};

enum class Family {
  scattered,
  multiple,
  clustered,
  jordan,
  awkward,
  singular_b,
  hermitian,
  random,
  grcar,
  penalty,
  graded,
  wide
};
constexpr std::size_t family_count = 12;

/// The families take turns with the seed, unless one is named.
Case make_case(std::uint64_t seed);
Case make_case(std::uint64_t seed, Family family);

/// Empty if the result is right: the same eigenvalues and multiplicities as the case's spectrum, to the
/// precision or, with a warning, to the stated error bound, which must leave three digits; and vectors that
/// span an invariant subspace.
std::string find_fault(const Case& test, const Result& result);

}  // namespace rim::testing
