#pragma once

#include "steklov/mesh_files/exchange.h"

// The work of the program read-mesh. Libraries read what they read whole: Gmsh its formats 3 and 4, scripts
// and STEP; VTK its own files; meshio binary Medit and its own MSH 4.0. The rest is read here, because those
// libraries drop parts of it without a word: doc/development.md has the list. All readers throw InputError
// with the cause, and the line where there is one.
namespace steklov {

RawMesh read_any_format(const ReaderRequest& request);

/// The project's own parsers. All but the first take text that rim::normalize_text has passed.
RawMesh parse_old_msh(const std::string& bytes);
RawMesh parse_abaqus(const std::string& content, const std::filesystem::path& folder);
RawMesh parse_unv(const std::string& content);
RawMesh parse_medit(const std::string& content);
RawMesh parse_freefem(const std::string& content);
RawMesh parse_ucd(const std::string& content);
RawMesh parse_comsol(const std::string& content);

/// Reads Gmsh's formats 3 and 4; `content` is normalized unless it is binary.
RawMesh read_new_msh(const std::string& content, bool is_binary);
/// Runs the script and meshes its model.
RawMesh read_geo(const std::filesystem::path& file, const ReadOptions& options);
RawMesh read_step(const std::filesystem::path& file, const ReadOptions& options);
RawMesh read_with_python(const std::filesystem::path& file, const ReadOptions& options);

}  // namespace steklov
