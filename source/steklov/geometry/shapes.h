#pragma once

#include <steklov/geometry/geometry.h>

#include "steklov/mesh/plane/shape_lists.h"

namespace steklov {

/// The inclusions and the holes of a plane domain.
class Shapes {
 public:
  void declare(const Section& section);

  bool has_holes() const { return !holes_.empty(); }
  /// The geometry's own mesh if there is no shape, and otherwise a new one that follows them all.
  Mesh create_in(const Geometry& geometry, const MeshRequest& request) const;

  /// Whether `create_in` makes its mesh from the lines of `draw`.
  bool is_drawn(const Geometry& geometry) const;

  struct Drawn {
    /// The geometry's own cells, with the shapes' names added.
    Mesh mesh;
    Drawing drawing;
  };
  /// The lines of any plane domain, with the shapes.
  Drawn draw(const Geometry& geometry, const MeshRequest& request) const;

 private:
  std::string key() const { return inclusions_.empty() ? "Geometry/Holes" : "Geometry/Inclusions"; }

  std::vector<NamedShape> inclusions_;
  std::vector<NamedShape> holes_;
};

}  // namespace steklov
