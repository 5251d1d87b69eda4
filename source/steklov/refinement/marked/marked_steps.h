#pragma once

#include "steklov/refinement/stepper.h"

namespace steklov {

/// Splits the cells that the marker picks by their indicators. With the strategy `hp` it raises the degree
/// instead where the solution is smooth.
class MarkedSteps : public Stepper {
 public:
  using Stepper::Stepper;

  StopReason refine(const Assessment& assessment, const std::vector<double>& indicators) override;
};

}  // namespace steklov
