#include "steklov/mesh_files/scratch_file.h"

#include <sys/stat.h>

#include <fstream>

namespace steklov {
namespace {

std::filesystem::path scratch_folder;

}  // namespace

void set_scratch_folder(const std::filesystem::path& folder) {
  scratch_folder = folder;
}

std::filesystem::path scratch_file(const std::string& name, const std::string& content) {
  static const bool has_folder = mkdir(scratch_folder.c_str(), S_IRWXU) == 0;
  std::filesystem::path path = scratch_folder / name;
  if (!has_folder || !(std::ofstream(path, std::ios::binary) << content << std::flush)) {
    const std::error_code cause(errno, std::generic_category());
    throw std::system_error(cause, "cannot write the temporary file " + path.string());
  }
  return path;
}

}  // namespace steklov
