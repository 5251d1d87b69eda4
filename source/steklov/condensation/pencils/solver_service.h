#pragma once

#include <map>

#include "steklov/base/service.h"
#include "steklov/condensation/pencils/sparse_system.h"

namespace steklov {

/// Factorizations of the sparse system, which the first process orders.
class SolverService {
 public:
  SolverService(const SparseSystem& system, const Team& team)
      : system_(system),
        team_(team),
        service_(team, [this](const Order& order) { carry_out(order, nullptr); }) {}

  /// The calls below are for `work`.
  void lead(const std::function<void()>& work) const { service_.lead(work); }

  /// Of A − σB or, with no shift, of A with the boundary's rows and columns replaced by the identity's.
  /// Returns a handle.
  int factorize(std::optional<Complex> shift);
  const Mumps& factors(int handle) const { return *factors_.at(handle); }
  void solve(int handle, Matrix& columns);
  void release(int handle);

 private:
  struct Order {
    enum class Kind { factorize, solve, release } kind = Kind::release;
    int handle = 0;
    std::optional<Complex> shift;
  };

  void issue(Order order, Matrix* columns = nullptr);
  void carry_out(const Order& order, Matrix* columns);
  std::vector<Complex> values_for(std::optional<Complex> shift) const;

  const SparseSystem& system_;
  Team team_;
  Service<Order> service_;
  std::map<int, std::unique_ptr<Mumps>> factors_;
  int next_handle_ = 0;
};

}  // namespace steklov
