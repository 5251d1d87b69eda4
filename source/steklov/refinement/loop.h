#pragma once

#include <functional>
#include <optional>
#include <string>

// The one loop of every run: solve, estimate, step to the next mesh.
namespace steklov {

/// Why a run ends short of its goal. Empty while nothing stands in the way.
using StopReason = std::optional<std::string>;

/// What a cycle's estimates say.
struct Verdict {
  bool meets_goal = false;
  StopReason reason{};
};

/// Ends when the goal is met, when a cycle or a step gives a reason to stop, or after so many cycles. The
/// last counts as such a reason only if there is a goal.
inline StopReason run_loop(unsigned cycles, bool has_goal, const std::function<Verdict()>& solve_and_estimate,
                           const std::function<StopReason()>& step) {
  for (unsigned cycle = 1;; ++cycle) {
    if (const Verdict verdict = solve_and_estimate(); verdict.meets_goal || verdict.reason) {
      return verdict.reason;
    }
    if (cycle >= cycles) {
      return has_goal ? StopReason("the limit of " + std::to_string(cycle) + " cycles is reached")
                      : std::nullopt;
    }
    if (StopReason reason = step()) {
      return reason;
    }
  }
}

/// The reason to stop if several steps have not lowered the estimate.
constexpr const char* has_stalled = "the estimate has stopped falling";

}  // namespace steklov
