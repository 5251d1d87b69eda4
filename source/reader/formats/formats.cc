#include <steklov/error.h>

#include <map>

#include "reader/formats/readers.h"
#include "reader/formats/surface_files.h"
#include "reader/surfaces/solid_inside.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/foreign_formats.h"
#include "steklov/mesh_files/scanner.h"
#include "steklov/mesh_files/scratch_file.h"

namespace steklov {
namespace {

using Reader = RawMesh (*)(const std::filesystem::path&, const ReadOptions&);

template <RawMesh (*parse)(const std::string&)>
RawMesh read_text_with(const std::filesystem::path& file, const ReadOptions& /*options*/) {
  return parse(rim::read_text(file));
}

template <Surface (*parse)(const std::string&)>
RawMesh read_surface_with(const std::filesystem::path& file, const ReadOptions& options) {
  return solid_inside(parse(rim::read_bytes(file)), options);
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
    return parse_freefem(content);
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
  return version < 3 ? parse_old_msh(content) : read_new_msh(content, is_binary);
}

/// Abaqus and AVS share the extension.
RawMesh read_inp(const std::filesystem::path& file, const ReadOptions& /*options*/) {
  const std::string content = rim::read_text(file);
  return trim(content).substr(0, 1) == "*" ? parse_abaqus(content, file.parent_path()) : parse_ucd(content);
}

const std::map<std::string, Reader> readers{{".msh", read_msh},
                                            {".geo", read_geo},
                                            {".step", read_step},
                                            {".stp", read_step},
                                            {".stl", read_surface_with<parse_stl>},
                                            {".obj", read_surface_with<parse_obj>},
                                            {".off", read_surface_with<parse_off>},
                                            {".ply", read_surface_with<parse_ply>},
                                            {".inp", read_inp},
                                            {".unv", read_text_with<parse_unv>},
                                            {".vtk", read_with_python},
                                            {".vtu", read_with_python},
                                            {".xdmf", read_with_python},
                                            {".xmf", read_with_python},
                                            {".mesh", read_text_with<parse_medit>},
                                            {".meshb", read_with_python},
                                            {".ucd", read_text_with<parse_ucd>},
                                            {".avs", read_text_with<parse_ucd>},
                                            {".dbmesh", read_text_with<parse_medit>},
                                            {".mphtxt", read_text_with<parse_comsol>}};

}  // namespace

RawMesh read_any_format(const ReaderRequest& request) {
  if (!request.script.empty()) {
    return read_geo(scratch_file("model.geo", request.script), request.options);
  }
  return naming_foreign_formats(request.file,
                                [&] { return readers.at(request.extension)(request.file, request.options); });
}

}  // namespace steklov
