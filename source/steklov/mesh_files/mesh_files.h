#pragma once

#include <filesystem>

#include "steklov/mesh/elements/raw_mesh.h"
#include "steklov/mesh_files/carving.h"

// Mesh libraries crash on faulty input, and Gmsh runs scripts, so files are read by a program of its own,
// which is in source/reader. These functions start it and wait for it. They throw InputError with the cause.
namespace steklov {

struct ReadOptions {
  template <typename Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& dimension& group_array& relative_mesh_size& size_factor& few_cells& keeps_tetrahedra&
        follows_model& names_baffles& carving& gap& constants& meshed_constants;
  }

  unsigned dimension = 2;
  /// The array of cell data in a VTK or XDMF file that holds the groups. Empty to let the reader find it.
  std::string group_array;
  /// The size of a CAD model's largest cells, as a fraction of its diameter.
  double relative_mesh_size = 0.25;
  /// A factor on all cell sizes of a CAD model.
  double size_factor = 1;
  /// The degrees will be high, and the cells will be split as needed.
  bool few_cells = false;
  /// The tetrahedra will not be cut into hexahedra.
  bool keeps_tetrahedra = false;
  /// False leaves a script's mesh as Gmsh would save it.
  bool follows_model = true;
  /// Of a plane script's curves only the baffles are kept, as its sheets.
  bool names_baffles = false;
  /// How a solid model or a closed surface is to be cut. A mesh is refused if a cut is wanted.
  Carving carving;
  /// Bodies of a model, and rims of a surface, are joined if they are nearer than this, or than the model's
  /// own accuracy.
  double gap = 0;
  /// The numbers that a script gets.
  std::map<std::string, double> constants;
  /// If these differ from `constants`, a solid is meshed with these, and its nodes then follow the change.
  std::map<std::string, double> meshed_constants;
};

/// The extensions that are read, in lower case and with the dot.
std::vector<std::string> mesh_file_extensions();

/// Picks the format by the extension and, where formats share one, by the content.
RawMesh read_mesh_file(const std::filesystem::path& file, const ReadOptions& options);

/// Runs a Gmsh script, as if this were the text of a .geo file.
RawMesh run_script(const std::string& script, const ReadOptions& options);

/// Whether the file is a model or a surface, which the reader meshes, and no mesh itself.
bool holds_shape(const std::filesystem::path& file);

}  // namespace steklov
