#pragma once

#include <steklov/spectrum/solve.h>

namespace steklov {

/// The enriched solution's degrees are higher by this much.
constexpr unsigned enrichment = 2;

/// How much to find out beyond the eigenvalues of the region.
enum class Scrutiny {
  none,
  /// Search a wider region, to see eigenvalues that the mesh has put just outside.
  surroundings,
  /// Also solve with all degrees raised, and estimate the errors from the difference.
  errors,
};

/// A solution, and what is known about its errors. Lists of indices refer to `spectrum.eigenvalues`.
struct Assessment {
  /// Its spectrum covers the wider region.
  Solution solution;
  /// What the user asked for: the region, or the one that `count` led to.
  rim::Region region{};
  /// The answer. For ranges it has the eigenvalues in `region`, and those that their error estimate may put
  /// there. For a count it has the first so many, and those that tie with the last.
  std::vector<std::size_t> reported{};
  /// Cells too large to resolve the region's eigenfunctions at all. While there are any, one may be missing.
  std::vector<std::size_t> coarse_cells{};
  /// No process has coarse cells.
  bool is_resolved = true;

  /// The rest is filled in by Scrutiny::errors.
  std::optional<Solution> enriched{};
  /// The enriched solution's eigenvalues that may lie in the region.
  std::vector<std::size_t> enriched_wanted{};
  /// For each eigenvalue, an estimate of its distance from the continuous problem's.
  std::vector<double> errors{};
  /// The largest among those reported, and those that only the enriched solution has. A value beyond a count
  /// adds only as much as it may reach into the list.
  double largest_error = 0;
  /// The dual-weighted share of each cell in the errors of all wanted eigenvalues.
  std::vector<double> dual_weighted_indicators{};
  /// Cells in which a formula has a jump or a feature that their quadrature may miss. `errors` allows for
  /// them.
  struct RoughCells {
    std::vector<std::size_t> cells;
    /// Their share in the error of an eigenvalue, at most.
    double error = 0;
    /// Of the worst one.
    bool is_jump = false;
    std::string description;
  } rough{};

  /// With a tolerance and ranges: the region widened to its neighbours, the eigenvalues whose real parts are
  /// next to its own. All values in it must converge, although only those in `region` are reported.
  std::optional<rim::Region> watched{};
  /// No eigenvalue lies in `region`, so the neighbours are all the evidence there is.
  bool is_empty = false;
};

Assessment solve_and_assess(const Mesh& mesh, const Problem& problem, const SolveOptions& options,
                            Scrutiny scrutiny);

}  // namespace steklov
