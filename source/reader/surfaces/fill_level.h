#pragma once

#include "reader/surfaces/surface.h"

namespace steklov {

/// Keeps what lies below the plane z = level. Points within `rounding` of that plane are moved into it.
void cut_off_above(double level, double rounding, Surface& surface);

}  // namespace steklov
