#pragma once

#include <steklov/geometry/geometry.h>
#include <steklov/refinement/report.h>

#include <iostream>

#include "steklov/driver/console.h"
#include "steklov/medium/vectorized.h"
#include "steklov/plan/plan.h"

namespace steklov {

/// What a run has from its caller, beside the parameters. The defaults are the program's.
struct Host {
  /// The stream for tables and summaries.
  std::ostream& out() const { return silence ? *silence : std::cout; }
  /// Prints warnings that results.json has too.
  void show_warnings(const std::vector<std::string>& warnings) const {
    if (!silence) {
      print_warnings(warnings);
    }
  }

  /// If set, nothing is printed.
  std::shared_ptr<std::ostream> silence{};
  /// If set, these replace the geometry and n of the parameters.
  std::shared_ptr<Geometry> geometry{};
  IndexFunction index{};
  /// The caller computes with the eigenfunctions.
  bool wants_all_digits = false;
  /// If set, it hears of each finished cycle of a refinement.
  std::function<void(const Report&, const Plan&)> on_cycle{};
  bool wants_every_table = false;
};

}  // namespace steklov
