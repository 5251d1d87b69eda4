#include "steklov/mesh/gmsh/scratch_file.h"

#include <cstdlib>
#include <fstream>

namespace steklov {

ScratchFile::ScratchFile(const std::string& name, const std::string& content) {
  std::string folder = std::filesystem::temp_directory_path() / "steklov-XXXXXX";
  const bool has_folder = mkdtemp(folder.data()) != nullptr;
  path_ = std::filesystem::path(folder) / name;
  if (!has_folder || !(std::ofstream(path_, std::ios::binary) << content << std::flush)) {
    throw std::runtime_error("cannot write the temporary file " + path_.string());
  }
}

ScratchFile::~ScratchFile() {
  std::error_code ignored;
  std::filesystem::remove_all(path_.parent_path(), ignored);
}

}  // namespace steklov
