// Runs python/read_file.py, which hands a file to VTK, meshio or h5py, and takes back the mesh as plain
// tables.
#include <steklov/error.h>

#include "reader/formats/readers.h"
#include "steklov/base/child_process.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/mesh_tables.h"
#include "steklov/mesh_files/scratch_file.h"

namespace steklov {

RawMesh read_with_python(const std::filesystem::path& file, const ReadOptions& options) {
  // Text gets the encoding and the line ends that the libraries expect. A file that holds raw bytes has a
  // zero among them, as has UTF-16, which alone loses its zeros by decoding.
  const std::string extension = lower_case(file.extension().string());
  std::string content = rim::read_bytes(file);
  if (std::string plain = rim::normalize_text(content);
      extension != ".meshb" && plain.find('\0') == std::string::npos) {
    content = std::move(plain);
  }
  const std::filesystem::path script =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("read_file.py");
  const std::filesystem::path tables = scratch_file("tables", "");
  if (!run_to_end({STEKLOV_PYTHON, "-B", script, scratch_file("mesh" + extension, content),
                   file.parent_path(), options.group_array, tables})) {
    throw InputError(
        "the mesh reader stopped: the file has a fault, or memory or room for temporary files is short");
  }
  return parse_mesh_tables(rim::read_bytes(tables));
}

}  // namespace steklov
