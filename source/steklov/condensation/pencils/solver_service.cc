#include "steklov/condensation/pencils/solver_service.h"

namespace steklov {

int SolverService::factorize(std::optional<Complex> shift) {
  issue({Order::Kind::factorize, next_handle_, shift});
  return next_handle_++;
}

void SolverService::solve(int handle, Matrix& columns) {
  issue({Order::Kind::solve, handle, {}}, &columns);
}

void SolverService::release(int handle) {
  if (service_.can_issue()) {
    service_.issue({Order::Kind::release, handle, {}});
    factors_.erase(handle);
  }
}

void SolverService::issue(Order order, Matrix* columns) {
  service_.issue(order);
  carry_out(order, columns);
}

void SolverService::carry_out(const Order& order, Matrix* columns) {
  if (order.kind == Order::Kind::factorize) {
    factors_[order.handle] = std::make_unique<Mumps>(
        system_,
        [this, shift = order.shift] { return std::make_shared<std::vector<Complex>>(values_for(shift)); },
        team_);
  } else if (order.kind == Order::Kind::solve) {
    Matrix none;
    factors_.at(order.handle)->solve(columns != nullptr ? *columns : none);
  } else {
    factors_.erase(order.handle);
  }
}

std::vector<Complex> SolverService::values_for(std::optional<Complex> shift) const {
  std::vector<bool> is_boundary(system_.size + 1);
  for (const unsigned dof : system_.boundary) {
    is_boundary[dof + 1] = true;
  }
  std::vector<Complex> values = system_.a;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (shift) {
      values[i] -= *shift * system_.b[i];
    } else if (is_boundary[system_.rows[i]] || is_boundary[system_.columns[i]]) {
      values[i] = system_.rows[i] == system_.columns[i] ? 1 : 0;
    }
  }
  return values;
}

}  // namespace steklov
