#include "steklov/mesh_files/foreign_formats.h"

#include <steklov/error.h>

#include <fstream>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// The first line that is neither blank nor a comment, in lower case and with single spaces.
std::string first_statement(const std::filesystem::path& file) {
  constexpr std::size_t enough = 4096;
  std::string head(enough, '\0');
  head.resize(std::ifstream(file, std::ios::binary).read(head.data(), enough).gcount());
  std::istringstream lines(rim::normalize_text(head));
  for (std::string line; std::getline(lines, line);) {
    line = lower_case(single_spaced(line));
    if (!line.empty() && line[0] != '#' && line != "$" && line.rfind("$ ", 0) != 0) {
      return line;
    }
  }
  return "";
}

std::optional<std::string> foreign_format(const std::filesystem::path& file) {
  static const std::vector<std::pair<std::string, std::vector<std::string>>> beginnings{
      {"MFEM's", {"mfem "}},
      {"Netgen's", {"mesh3d", "areamesh2", "netgen"}},
      {"Fluent's", {"(0 ", "(0\"", "(1 ", "(2 2)", "(2 3)"}},
      {"GiD's", {"mesh dimension", "mesh \""}},
      {"Gambit's", {"control info"}},
      {"Nastran's", {"begin bulk", "sol ", "cend", "grid ", "grid*", "grid,", "nastran"}},
      {"ANSYS's", {"/prep7", "/com,", "/batch", "nblock"}},
      {"LS-DYNA's", {"*keyword"}},
      {"SU2's", {"ndime="}}};
  const std::string statement = first_statement(file);
  for (const auto& [name, starts] : beginnings) {
    for (const std::string& start : starts) {
      if (statement.rfind(start, 0) == 0) {
        return name;
      }
    }
  }
  return std::nullopt;
}

}  // namespace

RawMesh naming_foreign_formats(const std::filesystem::path& file, const std::function<RawMesh()>& read) {
  try {
    return read();
  } catch (const InputError&) {
    if (const std::optional<std::string> name = foreign_format(file)) {
      throw InputError("it is in " + *name +
                       " format, which is not read; save the mesh as VTK, or as Gmsh's MSH");
    }
    throw;
  }
}

}  // namespace steklov
