#pragma once

#include "steklov/input/expression.h"
#include "steklov/meshing/plane/arc.h"

namespace steklov {

/// A path whose coordinates are formulas in t.
struct FormulaPath {
  /// Parses 'x(t), y(t)'. Throws InputError.
  static FormulaPath parse(const std::string& formulas);

  /// The arcs for t from 0 to `end`. An arc ends wherever a formula switches or is singular, and no narrow
  /// feature lies inside one. Throws InputError.
  std::vector<Arc> arcs(double end, double most_turn) const;
  /// The arcs for t from 0 to 2π, where the path must be back at its start.
  std::vector<Arc> closed_arcs(double most_turn) const;

  Expression x;
  Expression y;
};

/// Whether the end of one arc is the start of another, up to rounding in a figure of this length.
bool meet(const Arc& before, const Arc& after, double total_length);
double length_of(const std::vector<Arc>& arcs);

}  // namespace steklov
