#pragma once

#include <memory>

#include "steklov/base/processes.h"
#include "steklov/correction/kernels.h"

namespace steklov {

/// The inverse of a sparse positive definite matrix that every process has, or a symmetric approximation of
/// it.
class CoarseSolver {
 public:
  virtual ~CoarseSolver() = default;

  /// Replaces the loads by the solutions. All processes call it together, with the same loads.
  virtual void solve(const Communicator& communicator, Block& columns) const = 0;
};

/// The factorization of a bulky solid with so many vertices takes a few seconds.
constexpr Index quick_to_factorize = 30000;

/// CHOLMOD's factorization. If `may_aggregate` is set and the matrix is too large for that to be quick, it is
/// a V-cycle of smoothed aggregation above the factorization. Null if the matrix is found not to be definite.
std::unique_ptr<CoarseSolver> make_coarse_solver(SparseRows&& matrix, bool may_aggregate);

}  // namespace steklov
