#pragma once

#include <steklov/geometry/geometry.h>

#include "steklov/meshing/plane/drawn_mesh.h"

namespace steklov {

/// A plane domain that is given by its outline, so that inclusions and holes can join it before it is meshed.
class DrawnGeometry : public Geometry {
 public:
  /// Gives the parts their names in the empty mesh. Throws InputError.
  virtual Drawing draw(double most_turn, Mesh& mesh) const = 0;
  /// The parameter that holds the outline.
  virtual std::string key() const = 0;

  Mesh create(const MeshRequest& request) const override {
    Mesh mesh(2);
    try {
      mesh_drawing(draw(most_turn(request.few_cells), mesh), relative_size(request.few_cells), mesh);
    } catch (const InputError& error) {
      throw ParameterError(key(), error.what());
    }
    return mesh;
  }
};

}  // namespace steklov
