#pragma once

#include <rim/pencil.h>
#include <rim/result.h>
#include <rim/settings.h>

#include "steklov/base/processes.h"

// The one protocol between processes. The first runs the eigensolver, so that rounding cannot make them
// disagree. It announces each call that it makes of the pencil, and the others make the same call.
namespace steklov {

/// All processes call the pencil's members together, but for `multiply_b`. Only the first one's columns
/// count, and only it gets the answers.
rim::Result search_together(const Communicator& communicator, const rim::Pencil& pencil,
                            const rim::Settings& settings);

/// The other processes get the first one's eigenpairs, which have so many rows. Warnings and boxes stay.
void share_result(const Communicator& communicator, Index rows, rim::Result& result);

}  // namespace steklov
