#pragma once

#include <steklov/geometry/geometry.h>

#include "steklov/mesh/plane/arc.h"

namespace steklov {

/// The inclusions and the holes of a plane domain.
class Shapes {
 public:
  void declare(const Section& section);

  bool has_holes() const { return !holes_.empty(); }
  /// The geometry's own mesh if there is no shape, and otherwise a new one that follows them all.
  Mesh create_in(const Geometry& geometry, const MeshRequest& request) const;

 private:
  struct Shape {
    std::string name;
    std::function<std::vector<Arc>(double most_turn)> arcs;
  };

  static std::vector<Shape> parse(const std::string& list);

  std::vector<Shape> inclusions_;
  std::vector<Shape> holes_;
};

}  // namespace steklov
