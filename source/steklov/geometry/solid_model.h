#pragma once

#include <steklov/geometry/geometry.h>

#include "steklov/mesh_files/carving.h"

namespace steklov {

/// A geometry that is known by its surfaces, and not only by cells.
class SolidModel : public Geometry {
 public:
  /// Cuts the model as asked, and meshes it. The new faces have their reserved parts. Throws ParameterError.
  virtual Mesh carved(const MeshRequest& request, const Carving& carving) const = 0;
};

/// Carves and meshes a model that is a few lines of Gmsh's language, with its OpenCASCADE kernel.
Mesh carve_script(const std::string& script, const MeshRequest& request, const Carving& carving);

}  // namespace steklov
