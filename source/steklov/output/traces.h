#pragma once

#include <steklov/discretization/trace.h>

#include <iosfwd>

namespace steklov {

/// A row for each point: coordinates, quadrature weight, and NAME_re, NAME_im for each function.
void write_trace_csv(std::ostream& out, const Trace& trace, unsigned dimension,
                     const std::vector<std::string>& names);

}  // namespace steklov
