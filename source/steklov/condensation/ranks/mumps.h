#pragma once

#include <rim/pencil.h>
#include <zmumps_c.h>

#include "steklov/base/processes.h"

namespace steklov {

/// Where each process has entries in the lower triangle, numbered from 1. Entries at one place add up.
struct MumpsPattern {
  Index size = 0;
  std::vector<int> rows;
  std::vector<int> columns;
  /// Only the first process needs one of these two: each unknown's place in the elimination, or where the
  /// runs of unknowns with the same neighbours start. MUMPS then orders the runs, and gathers no other graph.
  std::vector<int> ordering;
  std::vector<int> block_starts;
};

/// Tests a distributed real matrix for definiteness. All processes call it together.
bool is_positive_definite(const MumpsPattern& pattern, std::vector<double> values,
                          const Communicator& communicator);

/// A distributed LDLᵀ factorization. All processes make every call together.
class Mumps : public rim::Factorization {
 public:
  /// Gives the entries that go with the system's rows and columns. They are not kept, so it may be called
  /// again.
  using Values = std::function<std::shared_ptr<std::vector<Complex>>()>;

  Mumps(const MumpsPattern& system, Values values, const Communicator& communicator);
  ~Mumps() override;
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;

  bool is_singular() const { return is_singular_; }
  /// The rows, from 0, whose pivots were zero. Only the first process has them.
  std::vector<unsigned> null_pivots() const;
  std::optional<Complex> log_determinant() const override { return log_determinant_; }
  /// Only the first process's columns count, and only they are changed.
  void solve(Matrix& given) const override;

 private:
  /// Returns the status, which all processes share.
  int run(int job) const;
  /// Returns the status. It tries again with more workspace for as long as MUMPS asks for that.
  int run_factorization() const;
  bool enlarge_workspace(int status) const;
  int& control(int number) const { return state_.icntl[number - 1]; }

  mutable ZMUMPS_STRUC_C state_{};
  Values values_;
  Communicator communicator_;
  bool is_singular_ = false;
  Complex log_determinant_;
};

}  // namespace steklov
