#pragma once

#include "steklov/driver/setup.h"

namespace steklov {

/// The state after the last finished cycle.
struct Outcome {
  /// In λ, whatever the sign in the file.
  Report report;
  std::optional<Solution> solution;
  std::vector<double> indicators;
  bool was_interrupted = false;

  bool is_success() const { return report.search.complete && report.goal_reached != false; }
};

using CycleObserver = std::function<void(const Outcome&, const Mesh&)>;

/// Solves, estimates and refines until the tolerance or a limit is reached. Once a cycle has finished, an
/// interrupt or a lack of memory ends the run with a warning, not with an exception.
Outcome run_cycles(const Setup& setup, const CycleObserver& observer);

}  // namespace steklov
