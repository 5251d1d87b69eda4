// Runs read_mesh.py, which hands a file to VTK or meshio, and takes back the mesh as plain tables.
#include <spawn.h>
#include <steklov/error.h>
#include <sys/wait.h>
#include <unistd.h>

#include <optional>

#include "steklov/base/text.h"
#include "steklov/mesh/gmsh/child_process.h"
#include "steklov/mesh/gmsh/scratch_file.h"
#include "steklov/mesh/readers/read_mesh_script.h"
#include "steklov/mesh/readers/readers.h"
#include "steklov/mesh/readers/scanner.h"

namespace steklov {
namespace {

void run_python(std::vector<std::string> words) {
  words.insert(words.begin(), {python_interpreter, "-B"});
  std::vector<char*> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  setenv("OPENBLAS_NUM_THREADS", "1", 1);  // NumPy would start threads that nothing uses
  pid_t child = 0;
  int status = 0;
  if (posix_spawn(&child, python_interpreter, nullptr, nullptr, arguments.data(), environ) != 0) {
    throw InputError(text("this format needs Python, and ", python_interpreter, " does not start"));
  }
  if (waitpid(child, &status, 0) < 0 || status != 0) {
    throw InputError("the mesh reader stopped; is the file damaged, or memory short?");
  }
}

RawMesh::Block read_block(Scanner& in) {
  const long dimension = in.integer();
  RawMesh::Block block{ElementKind::straight(dimension, in.integer()), {}, {}, {}};
  block.order = in.integer();
  block.reference_nodes.resize(in.integer());
  for (Point& node : block.reference_nodes) {
    node = {in.real(), in.real(), in.real()};
  }
  for (long left = in.integer(); left > 0; --left) {
    const bool is_number = in.word() == "number";
    block.groups.insert({std::string(in.line()), is_number});
  }
  for (long left = in.integer(); left > 0; --left) {
    block.numbers.push_back(in.integer());
    std::generate_n(std::back_inserter(block.nodes), block.nodes_per_element(), [&] { return in.integer(); });
  }
  return block;
}

}  // namespace

RawMesh parse_mesh_tables(const std::string& tables) {
  Scanner in(tables);
  if (in.word() == "error") {
    throw InputError(std::string(in.line()));
  }
  RawMesh mesh;
  mesh.remark = in.line();
  for (long number = 0, count = in.integer(); number < count; ++number) {
    mesh.points.push_back({in.real(), in.real(), in.real()});
    mesh.point_numbers.push_back(number);
  }
  while (!in.at_end()) {
    mesh.blocks.push_back(read_block(in));
  }
  return mesh;
}

RawMesh read_with_python(const std::filesystem::path& file, const ReadOptions& options) {
  const ScratchFile script("read_mesh.py", read_mesh_script);
  const std::filesystem::path tables = script.path().parent_path() / "tables";
  // Text gets the encoding and the line ends that the libraries expect. A file that holds raw bytes has a
  // zero among them, as has UTF-16, which alone loses its zeros by decoding.
  const std::string extension = lower_case(file.extension().string());
  std::string content = rim::read_bytes(file);
  if (std::string plain = rim::normalize_text(content);
      extension != ".meshb" && plain.find('\0') == std::string::npos) {
    content = std::move(plain);
  }
  const ScratchFile copy("mesh" + extension, content);
  return read_in_child_process([&] {
    run_python({script.path(), copy.path(), file.parent_path(), options.group_array, tables});
    return parse_mesh_tables(rim::read_bytes(tables));
  });
}

}  // namespace steklov
