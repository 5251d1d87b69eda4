#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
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

 private:
  void stage(const std::string& name, const Writer& writer) const;

  std::filesystem::path path_;
  std::filesystem::path staging_;
  std::vector<std::string> pending_;
};

}  // namespace steklov
