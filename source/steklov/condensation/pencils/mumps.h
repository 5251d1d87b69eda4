#pragma once

#include <zmumps_c.h>

#include "steklov/condensation/pencils/sparse_system.h"

namespace steklov {

/// A distributed LDLᵀ factorization. All the team's processes make every call together.
class Mumps {
 public:
  /// Makes the entries that go with the system's rows and columns. They are not kept, so it may be called
  /// again.
  using Values = std::function<std::vector<Complex>()>;

  Mumps(const SparseSystem& system, Values values, const Team& team);
  ~Mumps();
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;

  bool is_singular() const { return is_singular_; }
  /// The rows, from 0, whose pivots were zero. Only the first process has them.
  std::vector<unsigned> null_pivots() const;
  Complex log_determinant() const { return log_determinant_; }
  /// Only the first process has the columns.
  void solve(Matrix& columns);

 private:
  /// Returns the status, which all processes share.
  int run(int job);
  /// Returns the status. It tries again with more workspace for as long as MUMPS asks for that.
  int run_factorization();
  bool enlarge_workspace(int status);
  int& control(int number) { return state_.icntl[number - 1]; }

  ZMUMPS_STRUC_C state_{};
  Values values_;
  Team team_;
  bool is_singular_ = false;
  Complex log_determinant_;
};

}  // namespace steklov
