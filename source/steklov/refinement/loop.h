#pragma once

#include <functional>
#include <optional>
#include <string>

// The one loop of every run: solve, estimate, step to the next mesh.
namespace steklov {

/// Why a run ends short of its goal. Empty while nothing stands in the way.
using Obstacle = std::optional<std::string>;

/// What a cycle's estimates say.
struct Verdict {
  bool meets_goal = false;
  Obstacle obstacle{};
};

/// Ends when the goal is met, at an obstacle, or after so many cycles, which is no obstacle without a goal.
inline Obstacle run_loop(unsigned cycles, bool has_goal, const std::function<Verdict()>& solve_and_estimate,
                         const std::function<Obstacle()>& step) {
  for (unsigned cycle = 1;; ++cycle) {
    if (const Verdict verdict = solve_and_estimate(); verdict.meets_goal || verdict.obstacle) {
      return verdict.obstacle;
    }
    if (cycle >= cycles) {
      return has_goal ? Obstacle("the limit of " + std::to_string(cycle) + " cycles is reached")
                      : std::nullopt;
    }
    if (Obstacle obstacle = step()) {
      return obstacle;
    }
  }
}

/// Of an estimate that several steps have not lowered.
constexpr const char* has_stalled = "the estimate has stopped falling";

}  // namespace steklov
