#pragma once

#include "steklov/driver/setup.h"

namespace steklov {

/// Simulates the data that the Scattering section asks for.
ExitStatus run_scattering(const Setup& setup, Folder& folder);

}  // namespace steklov
