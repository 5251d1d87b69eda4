#pragma once

#include "steklov/geometry/shapes.h"

namespace steklov {

/// What the parameters make of a geometry: they add shapes to it, revolve it, take its outside, or fill it up
/// to a level. All functions throw ParameterError.
class Domain {
 public:
  void declare(const Section& section);

  /// The geometry's own mesh where that will do, and otherwise a new one.
  Mesh create(const Geometry& geometry, const MeshRequest& request) const;
  /// Whether `create` makes its mesh from the lines of `draw`.
  bool is_drawn(const Geometry& geometry, unsigned dimension) const;

  /// Whether its cells are read from a file, or made from a solid model.
  bool is_imported(const Geometry& geometry, unsigned dimension) const;

  struct Drawn {
    /// The geometry's own cells, with the shapes' names added.
    Mesh mesh;
    Drawing drawing;
  };
  /// The lines of any plane domain.
  Drawn draw(const Geometry& geometry, const MeshRequest& request) const;

  Shapes shapes;
  /// Whether the plane domain is the section of a solid. A mesh file may ask for that by itself.
  bool is_revolved = false;
  bool is_exterior = false;
  /// In an exterior domain, the factor by which the medium varies further out than the obstacles and the
  /// shapes extend.
  double widening = 1;
  std::optional<double> fill_level;

 private:
  bool changes_lines() const { return !shapes.is_empty() || is_exterior || fill_level; }
  /// The parameter that an error about the lines should point to.
  std::string key() const;
  Mesh own_mesh(const Geometry& geometry, const MeshRequest& request) const;
  Mesh carved(const Geometry& geometry, const MeshRequest& request) const;
};

}  // namespace steklov
