#pragma once

#include "steklov/driver/setup.h"

namespace steklov {

/// The `problem` of results.json: the equation, k and the domain, and those settings that define them.
Json statement_of(const Setup& setup);

/// Prints that statement for people, as the first lines of a run.
void print_statement(std::ostream& out, const Setup& setup);
/// The last line of an experiment, which says what its values are.
void print_mode(std::ostream& out, Mode mode);

}  // namespace steklov
