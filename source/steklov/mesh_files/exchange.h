#pragma once

#include <functional>

#include "steklov/mesh_files/mesh_files.h"

// What the library and its reader programs say to each other: one request, and one answer.
namespace steklov {

struct ReaderRequest {
  template <typename Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& file& extension& options& script& scratch_folder;
  }

  std::string file;
  /// One of `mesh_file_extensions`.
  std::string extension;
  ReadOptions options;
  /// The text of a Gmsh script, to be run in place of a file.
  std::string script{};
  /// The folder for the reader's temporary files, which does not exist yet.
  std::string scratch_folder{};
};

struct ReaderAnswer {
  template <typename Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& mesh& refusal& failure;
  }

  RawMesh mesh;
  /// Why there is no mesh: the input's fault, or the machine's.
  std::string refusal;
  std::string failure;
};

/// The exit status of a reader that could not take its request or send its answer.
constexpr int answer_is_lost = 70;

/// These turn a `ReaderRequest` or a `ReaderAnswer` into bytes, and back.
template <typename Message>
std::string packed(const Message& message);
template <typename Message>
Message unpacked(const std::string& bytes);

/// Sends a refusal and ends the reader program. Any thread may call it, when the work will never return.
[[noreturn]] void refuse_at_once(const std::string& cause);

/// The whole life of a reader program. It takes at most half the memory, and ends when its caller does.
[[noreturn]] void serve_request(const std::function<RawMesh(const ReaderRequest&)>& read);

}  // namespace steklov
