#pragma once

#include "steklov/output/json.h"

namespace steklov {

/// The content of results.json: the last point at the top level, and all points and branches under "sweep".
Json sweep_results(const std::string& parameter, const Json& points);

/// A row for each branch and step. A row with no value marks a gap.
void write_sweep_csv(std::ostream& out, const Json& sweep);

}  // namespace steklov
