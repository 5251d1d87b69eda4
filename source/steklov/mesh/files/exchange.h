#pragma once

#include <functional>

#include "steklov/mesh/files/mesh_files.h"

// What the library and its reader programs say to each other: one request, and one answer.
namespace steklov {

struct ReaderRequest {
  template <typename Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& file& extension& options& polygon& mesh_size& script& scratch_folder;
  }

  std::string file;
  /// One of `mesh_file_extensions`.
  std::string extension;
  ReadOptions options;
  /// In place of a file: a polygon to fill with triangles of this size.
  std::vector<Point> polygon{};
  double mesh_size = 0;
  /// Or the text of a Gmsh script.
  std::string script{};
  /// It does not exist yet.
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

/// For the two types above.
template <typename Message>
std::string packed(const Message& message);
template <typename Message>
Message unpacked(const std::string& bytes);

/// From any thread of a reader program whose work will never return.
[[noreturn]] void refuse_at_once(const std::string& cause);

/// The whole life of a reader program. It takes at most half the memory, and ends when its caller does.
[[noreturn]] void serve_request(const std::function<RawMesh(const ReaderRequest&)>& read);

}  // namespace steklov
