#pragma once

#include "steklov/mesh/reserved_parts.h"
#include "steklov/mesh_files/mesh_files.h"

namespace steklov {

/// What has become of a model on its way to the mesher.
struct CarvedModel {
  void add_notes_to(RawMesh& mesh) const;

  /// The far sphere around an obstacle. Otherwise its radius is 0.
  Sphere far{};
  bool has_sheets = false;
  std::vector<std::string> warnings;
};

/// Joins the solids of Gmsh's model, carves them as the options ask, and embeds its sheets. The model's
/// lengths will be multiplied by `scale`. Throws InputError for a sheet that lies in no solid.
CarvedModel carve_model(const ReadOptions& options, double scale);

}  // namespace steklov
