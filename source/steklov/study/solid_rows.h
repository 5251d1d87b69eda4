#pragma once

#include <steklov/discretization/trace.h>

#include <steklov/refinement/report.h>
#include "steklov/refinement/estimates/accuracy.h"

// These functions take the results from the section of a revolved domain to the solid.
namespace steklov {

/// Each row has one source, and so one azimuthal order. Those whose values cannot be told apart become one,
/// as far as the accuracy has room for that. Derivatives by constants get a branch for the sine too.
void join_orders(const Solution& solution, const Accuracy& accuracy, const rim::Settings& search,
                 std::vector<ReportedEigenvalue>& rows);

/// The trace on the solid's surface, with y for its axis. `trace` has a column for each multiplicity of each
/// row.
Trace revolved_trace(const Trace& trace, const std::vector<ReportedEigenvalue>& rows);

}  // namespace steklov
