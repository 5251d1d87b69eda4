#pragma once

#include <filesystem>

#include "steklov/mesh/elements/raw_mesh.h"

// Libraries read what they read whole: Gmsh its formats 3 and 4, scripts and STEP; VTK its own files; meshio
// XDMF, binary Medit and its own MSH 4.0. The rest is read here, because those libraries drop parts of it
// without a word: doc/development.md has the list. All readers throw InputError with the cause, and the line
// where there is one.
namespace steklov {

struct ReadOptions {
  unsigned dimension = 2;
  /// Of VTK and XDMF files: the array of cell data that holds the groups. Empty to let the reader find it.
  std::string group_array;
  /// Of a STEP model: the largest cells, as a fraction of its diameter.
  double relative_mesh_size = 0.25;
  /// Of a CAD model: a factor on all sizes, and the least order of elements on curved surfaces.
  double size_factor = 1;
  int surface_order = 3;
  /// False leaves a script's mesh as Gmsh would save it.
  bool follows_model = true;
};

/// Picks the reader by the extension and, where formats share one, by the content.
RawMesh read_mesh_file(const std::filesystem::path& file, const ReadOptions& options);
/// In lower case, with the dot.
std::vector<std::string> mesh_file_extensions();

/// The project's own parsers. All but the first take text that rim::normalize_text has passed. They may start
/// Gmsh for its tables of elements, so they belong in a child process.
RawMesh parse_old_msh(const std::string& bytes);
RawMesh parse_abaqus(const std::string& content, const std::filesystem::path& folder);
RawMesh parse_unv(const std::string& content);
RawMesh parse_medit(const std::string& content);
RawMesh parse_freefem(const std::string& content);
RawMesh parse_ucd(const std::string& content);
/// What read_mesh.py writes.
RawMesh parse_mesh_tables(const std::string& tables);

/// Formats 3 and 4 of Gmsh; `content` is normalized unless it is binary.
RawMesh read_new_msh(const std::string& content, bool is_binary);
/// Runs the script and meshes its model.
RawMesh read_geo(const std::filesystem::path& file, const ReadOptions& options);
RawMesh read_step(const std::filesystem::path& file, const ReadOptions& options);
RawMesh read_with_python(const std::filesystem::path& file, const ReadOptions& options);
/// For deal.II's own formats, and those that no other library reads.
RawMesh read_with_grid_in(const std::filesystem::path& file, const ReadOptions& options);

}  // namespace steklov
