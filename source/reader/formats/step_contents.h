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
  bool has_faces = false;
  /// Whether some surfaces are bodies of their own.
  bool has_sheets = false;
  bool has_tessellation = false;
};

}  // namespace steklov
