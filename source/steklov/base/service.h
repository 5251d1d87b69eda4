#pragma once

#include <optional>

#include "steklov/base/processes.h"

namespace steklov {

/// Lets the first process work as if alone, while the others follow its orders. Only one process then takes
/// decisions, so rounding cannot make them disagree.
template <typename Order>
class Service {
 public:
  Service(const Team& team, std::function<void(const Order&)> follow)
      : team_(team), follow_(std::move(follow)) {}

  /// All processes call it. The first runs `work`, and the others follow until that ends.
  void lead(const std::function<void()>& work) const {
    std::optional<Order> order;
    if (team_.is_first()) {
      work();
    }
    for (team_.broadcast(&order, 1); order; team_.broadcast(&order, 1)) {
      follow_(*order);
    }
  }

  /// Makes the others call `follow`. The caller then does its own part.
  void issue(const Order& order) const {
    std::optional<Order> sent = order;
    team_.broadcast(&sent, 1);
  }

  /// False while an exception unwinds. It may be this process's alone, and then the others would never join a
  /// call.
  bool can_issue() const { return team_.size() == 1 || std::uncaught_exceptions() == 0; }

 private:
  Team team_;
  std::function<void(const Order&)> follow_;
};

}  // namespace steklov
