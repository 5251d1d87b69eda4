#pragma once

#include <rim/result.h>
#include <rim/settings.h>
#include <steklov/discretization/space.h>

namespace steklov {

/// Which pencil the eigensolver sees.
enum class PencilKind {
  automatic,  ///< The quickest of `dense`, `sparse`, `tree` and `two_level` that fits.
  dense,      ///< The boundary pencil as a dense matrix, from the Schur extractor (S-RIM).
  sparse,     ///< The boundary pencil, applied through sparse factorizations.
  full,       ///< The whole sparse pencil (RIM).
  tree,       ///< A − σB, factorized along the cell tree at each shift.
  /// The pencil of a lower degree, whose eigenpairs preconditioned steps then correct. It is for solids, and
  /// gives way to `automatic` at degree 1, or if the steps do not converge.
  two_level,
};

struct SolveOptions {
  rim::Settings search;
  PencilKind pencil_kind = PencilKind::automatic;
  /// Extend the eigenvectors to the interior.
  bool eigenfunctions = true;
  /// This is added to every cell's degree.
  unsigned extra_degree = 0;
  /// About six digits of the eigenfunctions' interior values will do, as for a picture. That saves a large
  /// solve memory and time.
  bool rounds_interior = false;
  /// The azimuthal orders m to search on a revolved mesh. An empty set stands for all.
  std::set<unsigned> azimuthal_orders{};
};

struct Seconds {
  double mesh = 0;
  double condensation = 0;
  double search = 0;
  double estimate = 0;
  double total = 0;
};

struct Solution {
  Space space;
  /// The eigenvalues. Their `vectors` hold the values of the Steklov boundary's unknowns, and are orthonormal
  /// in ∫ w u v̄ ds. The value of largest modulus is real and positive; with real n all values are real. On a
  /// revolved mesh, an eigenvalue's `block` is its order m, and ds is that of the solid.
  rim::Result spectrum{};
  /// For each eigenvalue the same functions at all DoFs, one a column. Empty unless asked for.
  std::vector<Matrix> eigenfunctions{};
  /// M∂ in the rows of the eigenvalues' `vectors`.
  RealSparseMatrix boundary_mass{};
  PencilKind pencil_kind = PencilKind::automatic;
  Seconds seconds{};
  /// The Schur extractor's floating-point operations.
  double condensation_flops = 0;
  /// The size of eigenvalues below which the precision was absolute.
  double unit = 1;
  /// The two-level route was tried, and has given way to `pencil_kind`.
  bool has_correction_failed = false;
};

/// All eigenpairs that the options ask for, on the mesh as it is. Read `spectrum.complete` and its warnings.
Solution solve(const Mesh& mesh, const Problem& problem, const SolveOptions& options);

}  // namespace steklov
