#pragma once

#include <rim/region.h>
#include <rim/types.h>

#include <optional>
#include <string>
#include <vector>

namespace rim {

/// One eigenvalue, or the mean of several that the precision or rounding cannot tell apart.
struct Eigenvalue {
  Complex value;
  /// The algebraic multiplicity.
  unsigned multiplicity = 1;
  /// An orthonormal basis X of the invariant subspace, one column per multiplicity. The first column is an
  /// eigenvector; so are the others, unless the eigenvalue is defective.
  Matrix vectors;
  /// ‖AX − BXΛ‖ / (‖A‖ + |λ|‖B‖), with Λ the restriction of the pencil to X.
  double residual = 0;
  /// An estimate of ‖y‖(‖A‖ + |λ|‖B‖) / max(1, |λ|), for the left eigenvector y with yᴴBx = 1.
  /// Condition times residual is the error to expect, on the scale of the precision.
  double condition = 0;
  /// How far the pencil's exact eigenvalues may lie from `value`.
  double error_bound = 0;
  /// The value is so near the region's edge that it may belong to either side.
  bool on_edge = false;

  /// A caller that joins the spectra of a direct sum of pencils notes here which pencil the value belongs to,
  /// and how often that pencil stands in the sum. `vectors` belong to one of these copies.
  unsigned block = 0;
  unsigned repeats = 1;
};

struct ExploredBox {
  Region region;
  double indicator = 0;
};

struct Statistics {
  std::size_t factorizations = 0;
  /// The number of right-hand sides that were solved for.
  std::size_t solves = 0;
  std::size_t boxes = 0;
  /// Eigenvalues that the probe found in boxes which the indicator had dropped.
  std::size_t found_by_probe = 0;
};

struct Result {
  /// The eigenvalues, by decreasing real part.
  std::vector<Eigenvalue> eigenvalues;
  /// The verification found no eigenvalue in `region` beyond those listed, and no error bound leaves their
  /// number or their leading digits in doubt.
  bool complete = false;
  /// What was searched: the settings' region, or the one that `count` led to.
  Region region;
  /// Where an incomplete search may have missed something, or is in doubt.
  std::vector<Region> unresolved;
  /// The nearest eigenvalue outside an empty region, if the search met one.
  std::optional<Complex> nearest;
  /// With Verification::determinant, the number of eigenvalues in the region by the argument principle.
  std::optional<long> determinant_count;
  std::vector<std::string> warnings;
  std::vector<ExploredBox> boxes;
  Statistics statistics;
  /// Eigenvalues with a larger real part than `region`'s that the search happened to meet. There may be more.
  std::vector<Complex> seen_to_the_right{};
  /// Set if B is singular and the spectrum has no known bound: larger values were taken as infinite.
  std::optional<double> search_radius{};

  /// The number of eigenvalues, with multiplicity.
  unsigned count() const;
};

}  // namespace rim
