#pragma once

#include <steklov/spectrum/solve.h>

#include "steklov/correction/coarse_space.h"

namespace steklov {

/// The eigenpairs that the extractor and `rim` have found in a subspace, and that the steps are to correct.
struct CoarseEigenpairs {
  /// The result of a search by count.
  rim::Result spectrum;
  /// The eigenfunctions of all its values side by side, and the matrix that takes them to the layout's rows.
  Matrix functions;
  SparseRows prolongation;
};

/// The search in the subspace, for a block iteration that is to list so many values.
rim::Settings coarse_search(const rim::Settings& search, double listed);

CoarseEigenpairs eigenpairs_of_lower_degree(const Solution& lower, const CellTable& table,
                                            const Layout& layout);

/// For a mesh that is too fine even at degree 1: the eigenpairs on aggregates of the coarse space's unknowns.
CoarseEigenpairs eigenpairs_of_aggregates(const CondensedPencil& pencil, const CoarseSpace& coarse,
                                          rim::Settings search);

}  // namespace steklov
