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

/// A solution, and what is known about its errors.
///
/// The search covers a wider region than the user asked for, so `solution` has more eigenvalues than the
/// answer, and `reported` picks those of the answer. That list may be trusted only if the spectrum is
/// `complete` and `is_resolved` holds. Its values are then within `errors` of the continuous problem's, as
/// far as an estimate can tell.
///
/// Indices of eigenvalues refer to `solution.spectrum.eigenvalues`, and indices of cells to this process's
/// cells. `largest_error` and `is_resolved` are the same on all processes.
struct Assessment {
  /// The solution in the wider region.
  Solution solution;
  /// What the user asked for: the region, or the one that `count` led to.
  rim::Region region{};
  /// The answer. For ranges it has the eigenvalues in `region`, and those that their error estimate may put
  /// there. For a count it has the first so many, and those that tie with the last.
  std::vector<std::size_t> reported{};
  /// Cells too large to resolve the region's eigenfunctions at all. While there are any, one may be missing.
  std::vector<std::size_t> coarse_cells{};
  /// Whether no process has any `coarse_cells`.
  bool is_resolved = true;

  /// The solution with all degrees raised by `enrichment`. Only Scrutiny::errors fills in this member and
  /// those below.
  std::optional<Solution> enriched{};
  /// The enriched solution's eigenvalues that may lie in the region.
  std::vector<std::size_t> enriched_wanted{};
  /// For each eigenvalue, an estimate of its distance from the continuous problem's.
  std::vector<double> errors{};
  /// The largest error of the reported eigenvalues, and of those that only the enriched solution has. A value
  /// beyond a count adds only as much as it may reach into the list.
  double largest_error = 0;
  /// The dual-weighted share of each cell in the errors of all wanted eigenvalues.
  std::vector<double> dual_weighted_indicators{};
  /// Cells in which a formula has a jump or a feature that their quadrature may miss. `errors` allows for
  /// them.
  struct RoughCells {
    std::vector<std::size_t> cells;
    /// The most that these cells add to the error of any eigenvalue.
    double error = 0;
    /// Whether the worst of them has a jump, and a description of it for the user.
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
