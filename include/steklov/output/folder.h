#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <map>
#include <string>
#include <vector>

namespace steklov {

/// The output folder. Files are written aside and appear together on `commit`, so a run that fails or is
/// killed leaves the earlier results whole.
class Folder {
 public:
  using Writer = std::function<void(std::ostream&)>;

  /// Creates the folder. Throws InputError if it cannot be written.
  explicit Folder(std::filesystem::path path);
  struct InMemory {};
  /// Writes no file, and has an empty path.
  explicit Folder(InMemory /*tag*/) {}
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  const std::filesystem::path& path() const { return path_; }

  /// `name` is a plain file name. The stream is set to 17 digits.
  void write(const std::string& name, const Writer& writer);
  /// Replaces one file at once, atomically.
  void write_now(const std::string& name, const Writer& writer);
  /// What has been written since the last commit.
  const std::vector<std::string>& pending() const { return pending_; }
  void commit();
  /// Of a folder in memory: each file by its name.
  const std::map<std::string, std::string>& contents() const { return contents_; }

 private:
  void stage(const std::string& name, const Writer& writer);

  std::filesystem::path path_;
  std::filesystem::path staging_;
  std::vector<std::string> pending_;
  std::map<std::string, std::string> contents_;
};

}  // namespace steklov
