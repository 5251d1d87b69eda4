#pragma once

#include <steklov/output/folder.h>
#include <steklov/section.h>

#include "steklov/driver/command_line.h"
#include "steklov/input/expression.h"

namespace steklov {

struct Setup;

/// The Source section.
struct Source {
  void declare(const Section& section);

  std::optional<ComplexExpression> data;
  std::optional<ComplexExpression> exact_solution;
};

ExitStatus run_source_problem(const Setup& setup, Folder& folder);

}  // namespace steklov
