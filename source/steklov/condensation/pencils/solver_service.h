#pragma once

#include <map>

#include "steklov/condensation/pencils/mumps.h"

namespace steklov {

/// Lets the first process factorize and solve as if alone, while the others follow its orders. Only one
/// process then takes decisions, so rounding cannot make them disagree.
class SolverService {
 public:
  SolverService(const SparseSystem& system, const Team& team) : system_(system), team_(team) {}

  /// All processes call it. The first runs `work`, which may use the calls below; the others serve until it
  /// ends.
  void lead(const std::function<void()>& work);

  /// Of A − σB or, with no shift, of A with the boundary's rows and columns replaced by the identity's.
  /// Returns a handle.
  int factorize(std::optional<Complex> shift);
  const Mumps& factors(int handle) const { return *factors_.at(handle); }
  void solve(int handle, Matrix& columns);
  void release(int handle);

 private:
  struct Order {
    enum class Kind { factorize, solve, release, finish } kind = Kind::finish;
    int handle = 0;
    std::optional<Complex> shift;
  };

  void issue(Order order, Matrix* columns = nullptr);
  void carry_out(const Order& order, Matrix* columns);
  std::vector<Complex> values_for(std::optional<Complex> shift) const;

  const SparseSystem& system_;
  Team team_;
  std::map<int, std::unique_ptr<Mumps>> factors_;
  int next_handle_ = 0;
};

}  // namespace steklov
