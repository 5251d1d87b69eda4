#pragma once

#include "reader/formats/mesh_builder.h"

namespace steklov {

/// What the name of an Abaqus element says about its shape, as CPS8R or C3D10.
class AbaqusType {
 public:
  /// Throws InputError for a name that is not known.
  explicit AbaqusType(const std::string& name);

  /// The number of nodes that the name implies. Gmsh writes more for its higher orders.
  std::size_t nodes() const { return nodes_; }
  unsigned dimension() const { return dimension_; }
  bool is_axisymmetric() const { return is_axisymmetric_; }
  const ElementKind& kind(MeshBuilder& mesh, std::size_t given_nodes) const;

 private:
  unsigned dimension_ = 0;
  std::size_t nodes_ = 0;
  bool is_axisymmetric_ = false;
};

}  // namespace steklov
