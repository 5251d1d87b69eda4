#pragma once

#include "steklov/condensation/frontal/front.h"
#include "steklov/condensation/ranks/mumps.h"
#include "steklov/condensation/ranks/part.h"

namespace steklov {

/// What the processes' eliminations of A − σB leave: the sum of their fronts, and −σB between shared
/// unknowns. The fronts go to MUMPS as their process's entries. A single process is left with the few
/// unknowns whose pivots were unstable, and takes a dense LU. All processes make every call together.
class InterfaceSystem {
 public:
  /// `global_indices` has one for each unknown that the fronts' keys may speak of.
  InterfaceSystem(const Part& part, const BoundaryMatrix& b, const std::vector<unsigned>& global_indices,
                  std::vector<Front> fronts, Complex shift);
  InterfaceSystem(const InterfaceSystem&) = delete;
  InterfaceSystem& operator=(const InterfaceSystem&) = delete;

  /// Tests the system for definiteness. The fronts and the shift must be real.
  bool is_positive_definite() const;
  /// False if the system is singular.
  bool factorize();
  Complex log_determinant() const { return factors_ ? *factors_->log_determinant() : 0; }

  /// The fronts' unknowns in `values` hold this process's share of the loads, and get the solution.
  void solve(Batch& values) const;

 private:
  /// Returns the place of each global index of `joint`. Those that the same fronts have are neighbours, and
  /// form a block.
  std::vector<int> number_by_blocks(const JointNumbering& joint, const std::vector<Front>& fronts);

  Communicator communicator_;
  /// The unknowns of the fronts, one front after the other.
  std::vector<unsigned> unknowns_;
  std::vector<int> places_;
  std::shared_ptr<std::vector<Complex>> values_ = std::make_shared<std::vector<Complex>>();
  MumpsPattern pattern_;
  std::unique_ptr<rim::Factorization> factors_;
};

}  // namespace steklov
