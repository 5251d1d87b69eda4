#pragma once

#include <zmumps_c.h>

#include "steklov/condensation/sparse_system.h"

namespace steklov {

/// A distributed LDLᵀ factorization. All the team's processes make every call together.
class Mumps {
 public:
  /// `values` go with the system's rows and columns.
  Mumps(const SparseSystem& system, std::vector<Complex> values, const Team& team);
  ~Mumps();
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;

  bool is_singular() const { return is_singular_; }
  Complex log_determinant() const { return log_determinant_; }
  /// Only the first process has the columns.
  void solve(Matrix& columns);

 private:
  /// Returns the status, which all processes share.
  int run(int job);
  int& control(int number) { return state_.icntl[number - 1]; }

  ZMUMPS_STRUC_C state_{};
  Team team_;
  bool is_singular_ = false;
  Complex log_determinant_;
};

}  // namespace steklov
