#pragma once

#include "steklov/discretization/cell_shapes.h"
#include "steklov/medium/formula_medium.h"

// Circular arithmetic finds the parts of a cell in which a formula may switch or is steep, and bisection
// follows them down, however narrow the feature.
namespace steklov {

struct Feature {
  /// How much the formula varies at a jump, or how much a polynomial misses of a narrow feature. It is 0 if
  /// the formula is smooth.
  double oscillation = 0;
  bool is_jump = false;
  Point place{};
};

/// The quick test, which most cells pass. A map of degree 2 will do.
bool is_surely_smooth(const Enclosure& formula, const CellMap& rough_map);

/// Examines one face, or the whole cell if `face` is negative.
Feature scan_formula(const Enclosure& formula, const CellMap& map, int face);

}  // namespace steklov
