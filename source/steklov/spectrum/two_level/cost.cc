#include "steklov/spectrum/two_level/cost.h"

#include "steklov/spectrum/two_level/ritz_list.h"

namespace steklov {
namespace {

/// The counts on which the route's cost depends.
struct TwoLevelCounts {
  TwoLevelCounts(const ProblemSize& size, double eigenvalues) {
    const double inner = size.degree - 1;
    // A vertex of a mesh of tetrahedra has about 14 edges and 36 faces, and there are five cells for each.
    const double vertices = size.has_simplices ? size.cells / 5 : size.cells;
    patch = size.traits.components * (size.has_simplices ? 1 + 14 * inner + 18 * inner * (inner - 1)
                                                         : 1 + 6 * inner + 12 * inner * inner);
    patch_entries = vertices * patch * patch / 2;
    const double kept = size.unknowns_per_cell - size.inner_unknowns_per_cell;
    constexpr double after_overlap = 0.65;
    matrix_entries = after_overlap * size.cells * kept * kept;
    interior_entries = size.cells * kept * size.inner_unknowns_per_cell;
    rows = size.unknowns - size.cells * size.inner_unknowns_per_cell;
    columns = static_cast<double>(RitzList::block_size_for(static_cast<Index>(std::min(eigenvalues, 1e6))));
  }

  double patch;
  double patch_entries;
  double matrix_entries;
  double interior_entries;
  double rows;
  double columns;
};

}  // namespace

std::optional<std::string> objection_to_two_levels(const Traits& traits, unsigned dimension,
                                                   const rim::Settings& search) {
  if (dimension != 3) {
    return "the two-level route is for solids";
  }
  if (!traits.is_coercive) {
    return traits.elements + " have no definite form for the two-level route";
  }
  if (search.count == 0 && search.any_real_part) {
    return "the two-level route needs Search/Count or Search/Real range";
  }
  if (search.verification == rim::Verification::determinant || search.method == rim::Method::plain ||
      search.record_boxes) {
    return "the two-level route has no determinant and no boxes";
  }
  return std::nullopt;
}

bool allows_two_levels(const ProblemSize& size, const rim::Settings& search) {
  return !size.is_distributed && (size.least_degree > 1 || starts_from_aggregates(size, search.count)) &&
         !objection_to_two_levels(size.traits, size.dimension, search);
}

unsigned coarse_degree(const ProblemSize& size) {
  // With degree 1 a thin elastic part locks, and so gives no coarse space for its bending.
  constexpr double affordable = 1.5e5;
  return size.traits.components > 1 && size.least_degree > 2 &&
                 size.unknowns * std::pow(2 / size.degree, 3) < affordable
             ? 2
             : 1;
}

unsigned starting_degree(const ProblemSize& size, double eigenvalues) {
  constexpr double small_share = 0.2;
  unsigned degree = size.least_degree - 1;
  while (degree > 1 && seconds_to_eliminate(size.with_degree(degree), eigenvalues, true) >
                           small_share * two_level_seconds(size, eigenvalues)) {
    --degree;
  }
  return degree;
}

bool starts_from_aggregates(const ProblemSize& size, double eigenvalues) {
  const ProblemSize linear = size.with_degree(1);
  // With fewer vertices for each eigenvalue, the aggregates would not resolve the last ones.
  const double least_vertices = std::max(1e4, 300 * eigenvalues);
  constexpr double further_steps = 0.3;  // their share of the route's time
  return size.traits.components == 1 && linear.unknowns > least_vertices &&
         seconds_to_eliminate(linear, eigenvalues, true) >
             further_steps * two_level_seconds(size, eigenvalues);
}

double two_level_bytes(const ProblemSize& size, double eigenvalues) {
  const TwoLevelCounts counts(size, eigenvalues);
  // Each process has the coarse factor, which is real, and the eigenfunctions, which are complex.
  const ProblemSize coarse = size.with_degree(coarse_degree(size));
  const double of_factor =
      factor_bytes(coarse) / (size.traits.components == 1 && coarse.unknowns > quick_to_factorize ? 40 : 2);
  constexpr double blocks = 5;
  return 10 * counts.matrix_entries + 4 * counts.patch_entries + 8 * counts.interior_entries +
         blocks * 8 * counts.rows * counts.columns +
         size.processes * (of_factor + 16 * size.unknowns * eigenvalues);
}

double two_level_seconds(const ProblemSize& size, double eigenvalues) {
  const TwoLevelCounts counts(size, eigenvalues);
  constexpr double steps = 8;
  const double of_step = counts.columns * (4e-10 * counts.matrix_entries + 2e-10 * counts.patch_entries +
                                           counts.rows * (3e-8 + 5e-10 * counts.columns));
  return size.unknowns * (1.1e-6 + 1.3e-8 * size.unknowns_per_cell) +
         6e-11 * counts.patch_entries * counts.patch + steps * (0.002 + of_step);
}

}  // namespace steklov
