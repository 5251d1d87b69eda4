#pragma once

#include <filesystem>

#include "steklov/mesh/elements/carving.h"
#include "steklov/mesh/elements/raw_mesh.h"

// Mesh libraries crash on faulty input, and Gmsh runs scripts, so the work of `readers/` is done by a program
// of its own. These functions start it and wait for it. They throw InputError with the cause.
namespace steklov {

struct ReadOptions {
  template <typename Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& dimension& group_array& relative_mesh_size& size_factor& few_cells& keeps_tetrahedra&
        follows_model& carving;
  }

  unsigned dimension = 2;
  /// Of VTK and XDMF files: the array of cell data that holds the groups. Empty to let the reader find it.
  std::string group_array;
  /// Of a STEP model: the largest cells, as a fraction of its diameter.
  double relative_mesh_size = 0.25;
  /// Of a CAD model: a factor on all sizes.
  double size_factor = 1;
  /// The degrees will be high, and the cells will be split as needed.
  bool few_cells = false;
  /// They will not be cut into hexahedra.
  bool keeps_tetrahedra = false;
  /// False leaves a script's mesh as Gmsh would save it.
  bool follows_model = true;
  /// Of a solid STEP model or script. Any other file is refused if it is wanted.
  Carving carving;
};

/// In lower case, with the dot.
std::vector<std::string> mesh_file_extensions();

/// Picks the format by the extension and, where formats share one, by the content.
RawMesh read_mesh_file(const std::filesystem::path& file, const ReadOptions& options);

/// As for a .geo file with this text.
RawMesh run_script(const std::string& script, const ReadOptions& options);

/// Triangles that fill a simple polygon. Side i, from vertex i to the next, is named i, counting from 1.
RawMesh triangulate_polygon(const std::vector<Point>& vertices, double size);

}  // namespace steklov
