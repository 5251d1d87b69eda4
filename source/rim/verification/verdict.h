#pragma once

#include <rim/pencil.h>
#include <rim/result.h>
#include <rim/settings.h>

namespace rim {

/// What a search has found, in no order, and before anything is concluded from its error bounds.
struct Findings {
  Result result;
  /// B is singular, so the search stopped at this size.
  std::optional<double> search_radius;
  /// With Verification::determinant: how many more eigenvalues the determinant counts.
  std::optional<long> missing;
};

enum class Scope {
  whole,  ///< The search that the caller has asked for.
  /// One of several. A count holds within the settings' region, and no nearest eigenvalue is sought.
  subregion,
};

Findings search_pencil(const Pencil& pencil, const Settings& settings, Scope scope = Scope::whole);

/// Sorts the eigenvalues, cuts them down to the count, and decides whether the list is complete. It is not if
/// an error bound leaves a value's leading digits in doubt, or whether the value belongs to the list at all.
Result conclude(Findings findings, const Settings& settings);

void add_work(Statistics& sum, const Statistics& more);
void sort_by_real_part(const Settings& settings, std::vector<Eigenvalue>& eigenvalues);
/// The square around the error disc.
Region error_box(const Eigenvalue& eigenvalue);
/// A value for a message, with the sign that the settings ask for.
std::string describe(Complex z, const Settings& settings);

}  // namespace rim
