#pragma once

#include "steklov/driver/setup.h"

namespace steklov {

/// The simulation that the parameters ask for, at Medium's wavenumber.
struct SimulatedMedium {
  std::unique_ptr<Surroundings> surroundings;
  Simulated simulated;
  Plan plan;
  std::vector<std::string> warnings;
};

SimulatedMedium simulate_medium(const Setup& setup, const std::function<void(const Simulated&)>& on_cycle);

}  // namespace steklov
