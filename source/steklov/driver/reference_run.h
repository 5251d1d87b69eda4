#pragma once

#include <steklov/refinement/tolerance.h>

#include "steklov/driver/setup.h"
#include "steklov/study/reference.h"

namespace steklov {

/// Empty unless the problem is the plain one on a disk.
std::optional<Reference> closed_form_of(const Setup& setup, const Mesh& mesh, const Report& report);

/// The reference of a finished experiment: a closed form, or else a run to a tolerance well below its last
/// error. It has no limits if the user wants none, or if they cannot be had at a fair cost.
Reference find_reference(const Setup& setup, const Mesh& mesh, const Outcome& experiment);

}  // namespace steklov
