#include "steklov/geometry/gmsh_file.h"

#include <gmsh.h>
#include <steklov/error.h>

#include <algorithm>
#include <fstream>
#include <map>

#include "steklov/geometry/gmsh_model.h"
#include "steklov/geometry/scratch_file.h"
#include "steklov/text.h"

namespace steklov {
namespace {

using Words = std::vector<std::string>;

Words words_of(const std::string& line) {
  return split(single_spaced(line), ' ');
}

/// Copies an ASCII file for Gmsh, and checks on the way what Gmsh would take in silence or report with no
/// line.
class AsciiChecker {
 public:
  explicit AsciiChecker(const std::string& content) : size_(content.size()) {
    std::istringstream lines(content);
    for (std::string line; std::getline(lines, line);) {
      ++line_number_;
      line = trim(line);
      if (line.empty()) {
        continue;
      }
      if (line[0] == '$') {
        enter_or_leave(line);
      } else {
        read_data(line);
      }
      copy += line + '\n';
    }
    if (!section_.empty()) {
      fail("the file is truncated: it ends inside $" + section_);
    }
  }

  std::string copy;

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(text("line ", line_number_, ": ", cause));
  }

  void enter_or_leave(const std::string& line) {
    if (section_.empty()) {
      section_ = line.substr(1);
      rows_ = 0;
    } else if (line == "$End" + section_) {
      if (is_old_format_ && has_counts() && rows_ != claimed_ + 1) {
        fail(text("$", section_, " claims ", claimed_, " entries, but has ", rows_ - 1));
      }
      section_.clear();
    }
  }

  bool has_counts() const { return section_ == "Nodes" || section_ == "Elements"; }

  void read_data(std::string& line) {
    if (section_ == "MeshFormat") {
      is_old_format_ = line[0] == '2';
    }
    if (!has_counts()) {
      return;
    }
    if (line.find_first_not_of("0123456789+-.eE ") != std::string::npos) {
      fail(quote(line) + " is not a row of finite numbers" +
           (line.find(',') != std::string::npos ? "; write a decimal point, not a comma" : ""));
    }
    if (rows_++ == 0) {
      const Words words = words_of(line);
      claimed_ = rim::parse_integer(words[is_old_format_ || words.size() < 2 ? 0 : 1]).value_or(-1);
      if (claimed_ < 0 || static_cast<std::size_t>(claimed_) > size_ / 4) {
        fail(text("$", section_, " claims more entries than a file of ", size_, " bytes can hold"));
      }
    } else if (is_old_format_ && section_ == "Elements") {
      separate_groups(line);
    }
  }

  /// Gmsh attaches groups to entities. Other writers put elements of different groups in one entity, which
  /// would give each of them all the groups; so each pair of group and entity becomes an entity.
  void separate_groups(std::string& line) {
    Words words = words_of(line);
    if (words.size() > 5 && words[2] != "0" && words[2] != "1" && words[3] != "0") {
      constexpr std::size_t first_new_tag = 1000000;
      words[4] = std::to_string(
          entities_.emplace(std::pair(words[3], words[4]), first_new_tag + entities_.size()).first->second);
      line = join(words, " ");
    }
  }

  std::size_t size_;
  std::size_t line_number_ = 0;
  std::string section_;
  long rows_ = 0;
  long claimed_ = 0;
  bool is_old_format_ = false;
  std::map<std::pair<std::string, std::string>, std::size_t> entities_;
};

bool is_binary(const std::filesystem::path& file) {
  std::string keyword;
  std::string version;
  int binary = 0;
  std::ifstream(file) >> keyword >> version >> binary;
  return keyword == "$MeshFormat" && binary == 1;
}

std::string checked_content(const std::filesystem::path& file) {
  if (is_binary(file)) {
    std::string bytes = rim::read_bytes(file);
    const std::size_t last_section = bytes.rfind("$End");
    if (last_section == std::string::npos || bytes.size() - last_section > 32 ||
        bytes.find("$EndElements") == std::string::npos) {
      throw InputError("the file is truncated");
    }
    return bytes;
  }
  const std::string content = rim::read_text(file);
  // Gmsh would run any other text as a script.
  if (trim(content).rfind("$MeshFormat", 0) != 0) {
    throw InputError("line 1: not a Gmsh mesh of format 2.2 or 4.1: it must begin with $MeshFormat");
  }
  return AsciiChecker(content).copy;
}

}  // namespace

RawMesh read_msh(const std::filesystem::path& file) {
  // A copy also leaves behind any FILE.opt, a script that Gmsh would run unasked.
  const ScratchFile copy("mesh.msh", checked_content(file));
  return with_gmsh([&] { gmsh::open(copy.path()); });
}

RawMesh read_geo(const std::filesystem::path& file) {
  // Gmsh needs a plain encoding and a last line end. A copy that has them finds its includes through links.
  const std::string bytes = rim::read_bytes(file);
  std::optional<ScratchFile> copy;
  if (bytes.rfind("\xEF\xBB\xBF", 0) == 0 || bytes.find('\0') != std::string::npos ||
      (!bytes.empty() && bytes.back() != '\n')) {
    copy.emplace(file.filename(), rim::normalize_text(bytes) + '\n');
    std::error_code ignored;
    for (const auto& sibling : std::filesystem::directory_iterator(file.parent_path(), ignored)) {
      std::filesystem::create_symlink(sibling, copy->path().parent_path() / sibling.path().filename(),
                                      ignored);
    }
  }
  RawMesh mesh = with_gmsh([&] {
    gmsh::open(copy ? copy->path() : file);
    const int dimension = gmsh::model::getDimension();
    std::vector<int> meshed;
    gmsh::model::mesh::getElementTypes(meshed, dimension);
    if (meshed.empty() && dimension > 0) {
      gmsh::model::mesh::generate(dimension);
    }
  });
  // As when Gmsh saves a mesh: once cells have physical groups, the cells without one are left out.
  const auto is_unnamed = [](const RawMesh::Block& block) { return block.names.empty(); };
  mesh.blocks.erase(std::remove_if(mesh.blocks.begin(), mesh.blocks.end(), is_unnamed), mesh.blocks.end());
  return mesh;
}

}  // namespace steklov
