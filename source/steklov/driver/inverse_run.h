#pragma once

#include "steklov/driver/setup.h"

namespace steklov {

/// Detection, recovery, or one after the other.
ExitStatus run_inverse_problem(const Setup& setup, Folder& folder);

}  // namespace steklov
