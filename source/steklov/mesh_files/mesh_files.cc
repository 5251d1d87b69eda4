#include "steklov/mesh_files/mesh_files.h"

#include <dlfcn.h>
#include <steklov/error.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <random>

#include "steklov/base/child_process.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/exchange.h"

namespace steklov {
namespace {

/// The programs lie in a folder beside this library, in the build tree and when installed. The path is made
/// absolute on loading, before the caller can change its working folder.
const std::filesystem::path readers_folder = [] {
  Dl_info library{};
  dladdr(reinterpret_cast<const void*>(&mesh_file_extensions), &library);
  std::error_code ignored;
  return std::filesystem::canonical(library.dli_fname, ignored).parent_path() / STEKLOV_READERS_FOLDER;
}();

/// The reader makes this folder if it needs one. It is removed here, so that a crash leaves nothing.
struct ScratchFolder {
  ScratchFolder() {
    std::random_device random;
    std::error_code none;
    const std::filesystem::path temporary = std::filesystem::temp_directory_path(none);
    path = (none ? "/tmp" : temporary) / text("steklov-", std::hex, random(), random());
  }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::filesystem::path path;
};

[[noreturn]] void report_silence(const std::filesystem::path& program, const ChildProcess::End& end) {
  constexpr int not_started = 127;  // the status by which the dynamic loader reports a missing library
  if (end.status == not_started) {
    throw std::runtime_error("the mesh reader " + program.string() +
                             " lacks a library or the memory to start");
  }
  if (end.status == answer_is_lost || end.signal == SIGKILL || end.signal == SIGTERM) {
    throw std::runtime_error("the mesh reader was stopped from outside; is memory short?");
  }
  throw InputError(end.signal != 0 ? text("the mesh reader stopped (", strsignal(end.signal),
                                          "): the file has a fault, or a feature that its library mishandles")
                                   : "the mesh reader quit early; remove any Exit command from the script");
}

RawMesh ask(const std::string& name, ReaderRequest request) {
  const ScratchFolder scratch;
  request.scratch_folder = scratch.path;
  ChildProcess reader(readers_folder / name);
  send_message(reader.channel(), packed(request));
  const std::optional<std::string> bytes = receive_message(reader.channel());
  const ChildProcess::End end = reader.wait();
  if (!bytes) {
    report_silence(readers_folder / name, end);
  }
  auto answer = unpacked<ReaderAnswer>(*bytes);
  if (!answer.failure.empty()) {
    throw std::runtime_error(answer.failure);
  }
  if (!answer.refusal.empty()) {
    throw InputError(answer.refusal);
  }
  answer.mesh.fingerprint = fingerprint_of(*bytes);
  return std::move(answer.mesh);
}

/// deal.II's VTU files give each cell nodes of its own, and have the triangulation in a tag that only it
/// reads.
bool needs_deal_ii(const std::filesystem::path& file, const std::string& extension) {
  return extension == ".xda" || extension == ".dat" ||
         (extension == ".vtu" && rim::read_bytes(file).find("<dealiiData") != std::string::npos);
}

}  // namespace

std::vector<std::string> mesh_file_extensions() {
  return {".msh",   ".geo", ".step", ".stp", ".inp",    ".unv", ".vtk",    ".vtu", ".xdmf", ".xmf", ".mesh",
          ".meshb", ".ucd", ".avs",  ".xda", ".dbmesh", ".dat", ".mphtxt", ".stl", ".obj",  ".off", ".ply"};
}

RawMesh read_mesh_file(const std::filesystem::path& file, const ReadOptions& options) {
  std::string extension = lower_case(file.extension().string());
  if (extension.rfind(".msh", 0) == 0) {  // Gmsh adds the version, as in .msh22
    extension = ".msh";
  }
  const std::vector<std::string> known = mesh_file_extensions();
  if (std::find(known.begin(), known.end(), extension) == known.end()) {
    throw InputError("the extension must be one of: " + join(known));
  }
  if (options.carving.is_wanted() && !holds_shape(file)) {
    throw InputError(
        "in three dimensions a tank or an exterior domain needs a STEP file, a Gmsh script or a closed "
        "surface, not a mesh");
  }
  return ask(needs_deal_ii(file, extension) ? "read-with-deal-ii" : "read-mesh", {file, extension, options});
}

RawMesh run_script(const std::string& script, const ReadOptions& options) {
  ReaderRequest request;
  request.script = script;
  request.options = options;
  return ask("read-mesh", request);
}

bool holds_shape(const std::filesystem::path& file) {
  const std::set<std::string> of_shapes{".geo", ".step", ".stp", ".stl", ".obj", ".off", ".ply"};
  return of_shapes.count(lower_case(file.extension().string())) > 0;
}

}  // namespace steklov
