#pragma once

#include <steklov/geometry/geometry.h>

#include "steklov/meshing/plane/shape_lists.h"

namespace steklov {

/// The inclusions, the holes and the slits of a plane domain.
class Shapes {
 public:
  void declare(const Section& section);

  bool is_empty() const { return key().empty(); }
  /// Whether some of them, the holes and slits, add to the boundary.
  bool has_boundary() const { return !holes_.empty() || !slits_.empty(); }
  /// The key of the last kind of shape that is present, among inclusions, holes and slits. It is empty if
  /// there is none.
  std::string key() const;
  Shapes without_last_kind() const;

  /// Adds the shapes to the drawing, and their names to the mesh. Throws ParameterError.
  void add_to(Drawing& drawing, double most_turn, Mesh& mesh) const;

 private:
  std::vector<NamedShape> inclusions_;
  std::vector<NamedShape> holes_;
  std::vector<NamedShape> slits_;
};

}  // namespace steklov
