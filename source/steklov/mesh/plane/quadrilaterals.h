#pragma once

#include <map>

#include "steklov/mesh/plane/delaunay.h"

namespace steklov {

/// A drawing's triangles, each cut into three. A slit has its points twice.
struct Quadrilaterals {
  Quadrilaterals(const Drawing& drawing, const Delaunay& delaunay);

  struct Cell {
    /// In deal.II's order.
    std::vector<unsigned> corners;
    unsigned material;
  };

  std::vector<Complex> points;
  std::vector<Cell> cells;
  /// Of the sides on the boundary, by their ends in ascending order.
  std::map<std::pair<unsigned, unsigned>, unsigned> parts;
  /// The curved sides.
  std::vector<Arc> arcs;
};

}  // namespace steklov
