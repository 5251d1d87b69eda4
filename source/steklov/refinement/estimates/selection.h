#pragma once

#include "steklov/refinement/estimates/accuracy.h"

namespace steklov {

/// Fills in `reported` and `largest_error`, from `region` and `errors`.
void select_reported(const rim::Settings& settings, const Accuracy& accuracy, Assessment& assessment);

}  // namespace steklov
