#pragma once

#include "steklov/driver/embedded_run.h"
#include "steklov/driver/setup.h"

namespace steklov {

/// The set-up of a run that prints nothing. Throws InputError.
Setup setup_for(const EmbeddedRun::Request& request);

/// The request's callback, or one that does nothing.
Progress progress_of(const EmbeddedRun::Request& request);

}  // namespace steklov
