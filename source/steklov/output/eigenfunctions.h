#pragma once

#include <steklov/output/output.h>

namespace steklov {

struct NamedFunctions {
  /// The functions' names: "u3" for the table's third row, or "u3_1", "u3_2", … if it is multiple.
  std::vector<std::string> names;
  /// The values at all DoFs, with one function in each column.
  Matrix values;
};

/// The eigenfunctions of a cycle's rows.
NamedFunctions list_eigenfunctions(const Cycle& cycle, const Solution& solution, const Problem& problem);

/// A name for each component of each function: "u3_x", "u3_y", …. A scalar keeps its own.
std::vector<std::string> component_names(const std::vector<std::string>& functions, const Problem& problem,
                                         unsigned components);

}  // namespace steklov
