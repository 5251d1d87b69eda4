#pragma once

#include <rim/result.h>
#include <steklov/matrix_types.h>

namespace steklov {

constexpr int unmatched = -1;

/// Pairs rows with columns at the least total cost. Leaving row i or column j single costs single_rows[i] or
/// single_columns[j]. Returns each row's column, or `unmatched`.
std::vector<int> match(const RealMatrix& costs, const Eigen::VectorXd& single_rows,
                       const Eigen::VectorXd& single_columns);

/// A spectrum with one item per multiplicity.
struct Copies {
  /// `unit` is the size of the eigenvalues, as in `Solution`.
  Copies(const rim::Result& spectrum, double unit);
  Index size() const { return static_cast<Index>(values.size()); }

  std::vector<Complex> values;
  /// The index of each in `spectrum.eigenvalues`.
  std::vector<std::size_t> entries;
  /// How far each is from where the search ended.
  Eigen::VectorXd clearances;
  double unit;
};

/// Pairs two approximations of one spectrum. Squared distances keep close eigenvalues in their order. A value
/// stays single if its partner is more likely beyond the end of the search.
std::vector<int> match_by_value(const Copies& first, const Copies& second);

}  // namespace steklov
