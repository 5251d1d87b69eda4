#pragma once

#include <string>
#include <vector>

namespace steklov {

/// What Gmsh does not tell of a STEP file (ISO 10303-21).
struct StepContents {
  /// Throws InputError for another format, a truncated file, or a unit that is no length.
  explicit StepContents(const std::string& content);

  /// Each different unit of length that the context of a shape assigns, in metres and in the file's order. A
  /// file may define further units, if only to express these.
  std::vector<double> units;
  /// The largest distance, in metres, that a context declares to be none.
  double accuracy = 0;
  /// The names, for a message, of solids with an edge that only one face has, and of bodies that have no
  /// exact shape.
  std::vector<std::string> open_bodies;
  std::vector<std::string> tessellated_bodies;
  bool has_faces = false;
  bool has_solids = false;
  /// Whether some surfaces are bodies of their own.
  bool has_sheets = false;
  bool has_tessellation = false;
};

}  // namespace steklov
