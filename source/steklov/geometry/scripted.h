#pragma once

#include <filesystem>
#include <string>

namespace steklov {

/// A geometry that may come from a script, which reads the parameter file's constants.
class Scripted {
 public:
  virtual ~Scripted() = default;

  /// Hands the script a constant. False if the script does not read it.
  virtual bool take_constant(const std::string& name, double value) = 0;
  /// Asks for the cells that the constant would give with this value, moved to the shape that it does give.
  virtual void mesh_as_with(const std::string& name, double value) = 0;
};

/// Whether a Gmsh script, or one that it includes, uses a name and gives it no value that would replace ours.
bool script_reads(const std::filesystem::path& script, const std::string& name);

}  // namespace steklov
