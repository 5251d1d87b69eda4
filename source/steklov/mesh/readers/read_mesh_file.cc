#include <steklov/error.h>

#include <algorithm>

#include "steklov/base/text.h"
#include "steklov/mesh/gmsh/child_process.h"
#include "steklov/mesh/readers/readers.h"
#include "steklov/mesh/readers/scanner.h"

namespace steklov {
namespace {

using Reader = RawMesh (*)(const std::filesystem::path&, const ReadOptions&);

template <RawMesh (*parse)(const std::string&)>
RawMesh read_text_with(const std::filesystem::path& file, const ReadOptions& /*options*/) {
  return read_in_child_process([content = rim::read_text(file)] { return parse(content); });
}

/// Gmsh and FreeFEM share the extension.
RawMesh read_msh(const std::filesystem::path& file, const ReadOptions& options) {
  std::string content = rim::read_bytes(file);
  std::string keyword;
  double version = 0;
  int file_type = 0;
  std::istringstream(content.substr(0, 100)) >> keyword >> version >> file_type;
  const bool is_binary = keyword == "$MeshFormat" && file_type == 1;
  if (!is_binary) {
    content = rim::normalize_text(std::move(content));
    Scanner scanner(content);
    keyword = scanner.at_end() ? "" : scanner.word();
    while (keyword == "$Comments") {
      scanner.skip_past("$EndComments");
      keyword = scanner.word();
    }
    version = keyword == "$MeshFormat" ? scanner.real() : 1;
  }
  if (rim::parse_integer(keyword)) {
    return read_in_child_process([&] { return parse_freefem(content); });
  }
  // Gmsh would run any other text as a script.
  if (keyword != "$MeshFormat" && keyword != "$NOD" && keyword != "$NOE") {
    throw InputError(
        "line 1: neither Gmsh's mesh, which must begin with $MeshFormat or $NOD, nor FreeFEM's, which begins "
        "with three counts");
  }
  // meshio's format 4.0 has no entities and keeps the groups as a field. Gmsh reads neither it nor any
  // binary 4.0.
  if (version == 4 && (is_binary || content.find("$Entities") == std::string::npos)) {
    return read_with_python(file, options);
  }
  return version < 3 ? read_in_child_process([&] { return parse_old_msh(content); })
                     : read_new_msh(content, is_binary);
}

/// Abaqus and AVS share the extension.
RawMesh read_inp(const std::filesystem::path& file, const ReadOptions& /*options*/) {
  return read_in_child_process([&, content = rim::read_text(file)] {
    return trim(content).substr(0, 1) == "*" ? parse_abaqus(content, file.parent_path()) : parse_ucd(content);
  });
}

/// deal.II writes each cell with nodes of its own, and the triangulation in a tag that only it can read.
RawMesh read_vtu(const std::filesystem::path& file, const ReadOptions& options) {
  const bool is_from_deal_ii = rim::read_bytes(file).find("<dealiiData") != std::string::npos;
  return is_from_deal_ii ? read_with_grid_in(file, options) : read_with_python(file, options);
}

const std::vector<std::pair<std::string, Reader>> readers{{".msh", read_msh},
                                                          {".geo", read_geo},
                                                          {".step", read_step},
                                                          {".stp", read_step},
                                                          {".inp", read_inp},
                                                          {".unv", read_text_with<parse_unv>},
                                                          {".vtk", read_with_python},
                                                          {".vtu", read_vtu},
                                                          {".xdmf", read_with_python},
                                                          {".xmf", read_with_python},
                                                          {".mesh", read_text_with<parse_medit>},
                                                          {".meshb", read_with_python},
                                                          {".ucd", read_text_with<parse_ucd>},
                                                          {".avs", read_text_with<parse_ucd>},
                                                          {".xda", read_with_grid_in},
                                                          {".dbmesh", read_text_with<parse_medit>},
                                                          {".dat", read_with_grid_in},
                                                          {".mphtxt", read_with_grid_in}};

}  // namespace

std::vector<std::string> mesh_file_extensions() {
  std::vector<std::string> extensions(readers.size());
  std::transform(readers.begin(), readers.end(), extensions.begin(),
                 [](const auto& entry) { return entry.first; });
  return extensions;
}

RawMesh read_mesh_file(const std::filesystem::path& file, const ReadOptions& options) {
  std::string extension = lower_case(file.extension().string());
  if (extension.rfind(".msh", 0) == 0) {  // Gmsh adds the version, as in .msh22
    extension = ".msh";
  }
  for (const auto& [known, read] : readers) {
    if (extension == known) {
      return read(file, options);
    }
  }
  throw InputError("the extension must be one of: " + join(mesh_file_extensions()));
}

}  // namespace steklov
