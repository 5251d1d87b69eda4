#pragma once

#include <steklov/output/folder.h>
#include <steklov/section.h>

#include "steklov/driver/command_line.h"

namespace steklov {

struct Setup;

/// The Sweep section.
struct Sweep {
  void declare(const Section& section);

  std::string parameter;
  std::vector<double> range;
  unsigned steps = 21;
  std::vector<double> listed_values;
  std::string pattern;
};

/// Throws InputError if any of its values is bad, so that the last does not cost the time of all others.
void check_sweep(const Setup& setup);
/// Solves the problem at each value of the swept parameter.
ExitStatus run_sweep(const Setup& setup, Folder& folder);

}  // namespace steklov
