#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <map>
#include <string>
#include <vector>

namespace steklov {

/// The output folder. Files are written aside and appear together on `commit`, so a run that fails or is
/// killed leaves the earlier results whole. A file is replaced only if an earlier run wrote it, and nobody
/// has changed it since. Beside any other, ours gets "steklov-" before its name.
class Folder {
 public:
  using Writer = std::function<void(std::ostream&)>;

  /// Creates the folder. Throws InputError if it cannot be written, or has a results.json that is not ours.
  /// The `inputs` are never replaced, whoever wrote them.
  explicit Folder(std::filesystem::path path, std::vector<std::filesystem::path> inputs = {});
  struct InMemory {};
  /// Writes no file, and has an empty path.
  explicit Folder(InMemory /*tag*/) {}
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  const std::filesystem::path& path() const { return path_; }

  /// `name` is a plain file name. The stream is set to 17 digits.
  void write(const std::string& name, const Writer& writer);
  /// Replaces one file at once, atomically, whoever made it. Give it a name that no user would.
  void write_now(const std::string& name, const Writer& writer);
  /// What has been written since the last commit, by the names that it has been given.
  const std::vector<std::string>& pending() const { return pending_; }
  /// Reads results.json again, in case another run has ended in the folder meanwhile.
  void note_other_runs();
  /// The name under which `write` would put a file into the folder as it is now.
  std::string free_name(std::string name) const;
  /// For results.json, by which later runs know what is ours: the fingerprints of the pending files, of those
  /// that earlier runs have left, and of these, which other processes have committed.
  std::map<std::string, std::string> fingerprints(const std::vector<std::string>& names) const;
  void commit();
  /// The files of a folder in memory, by their names.
  const std::map<std::string, std::string>& contents() const { return contents_; }

 private:
  void stage(const std::string& name, const Writer& writer);

  std::filesystem::path path_;
  std::filesystem::path staging_;
  std::vector<std::filesystem::path> inputs_;
  /// The fingerprints of the files that earlier runs wrote.
  std::map<std::string, std::string> earlier_;
  std::vector<std::string> pending_;
  std::map<std::string, std::string> contents_;
};

}  // namespace steklov
