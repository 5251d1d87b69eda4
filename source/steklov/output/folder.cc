#include <fcntl.h>
#include <steklov/error.h>
#include <steklov/output/folder.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstring>
#include <fstream>

#include "steklov/base/text.h"
#include "steklov/output/commit_lock.h"
#include "steklov/output/earlier_files.h"

namespace steklov {
namespace {

namespace fs = std::filesystem;

/// This machine's staging folders begin with it, and end in the process id.
std::string staging_prefix() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  return text(".staging-", host.data(), "-");
}

void remove_leftovers_of_killed_runs(const fs::path& folder) {
  const std::string prefix = staging_prefix();
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    const auto process =
        name.rfind(prefix, 0) == 0 ? rim::parse_integer(name.substr(prefix.size())) : std::nullopt;
    if (process && kill(static_cast<pid_t>(*process), 0) != 0 && errno == ESRCH) {
      fs::remove_all(entry.path(), ignored);
    }
  }
}

void flush_to_disk(const fs::path& file) {
  const int descriptor = open(file.c_str(), O_RDONLY);
  fdatasync(descriptor);
  close(descriptor);
}

}  // namespace

Folder::Folder(fs::path path, std::vector<fs::path> inputs)
    : path_(std::move(path)), staging_(path_ / text(staging_prefix(), getpid())), inputs_(std::move(inputs)) {
  std::error_code error;
  if (!path_.empty()) {
    earlier_ = files_of_earlier_runs(path_);
    remove_leftovers_of_killed_runs(path_);
    fs::create_directories(staging_, error);
  }
  if (error || path_.empty()) {
    throw ParameterError("Output/Directory", "cannot write to the folder '" + path_.string() +
                                                 "': " + (error ? error.message() : "it has no name"));
  }
}

Folder::~Folder() {
  std::error_code ignored;
  if (!path_.empty()) {
    const std::lock_guard lock(CommitLock::of_process().mutex);
    fs::remove_all(staging_, ignored);
  }
}

void Folder::stage(const std::string& name, const Writer& writer) {
  if (path_.empty()) {
    std::ostringstream out;
    out.precision(17);
    writer(out);
    contents_[name] = out.str();
    return;
  }
  std::error_code ignored;
  if (fs::is_directory(path_ / name, ignored)) {
    throw std::runtime_error("cannot write " + (path_ / name).string() + ": a folder has that name");
  }
  std::unique_lock lock(CommitLock::of_process().mutex);
  std::ofstream out(staging_ / name, std::ios::binary);
  lock.unlock();
  out.precision(17);
  if (out) {
    writer(out);
    out.close();
  }
  if (!out) {
    throw std::runtime_error("cannot write " + (path_ / name).string() + ": " + std::strerror(errno));
  }
  flush_to_disk(staging_ / name);
}

void Folder::note_other_runs() {
  if (!path_.empty()) {
    std::map<std::string, std::string> latest = files_of_earlier_runs(path_);
    latest.merge(earlier_);
    earlier_ = std::move(latest);
  }
}

std::string Folder::free_name(std::string name) const {
  const auto is_taken = [&] {
    const fs::path file = path_ / name;
    std::error_code ignored;
    if (path_.empty() || name == "results.json" || !fs::exists(fs::symlink_status(file, ignored)) ||
        fs::is_directory(file, ignored)) {
      return false;
    }
    const auto known = earlier_.find(name);
    return known == earlier_.end() || known->second != fingerprint_of_file(file) ||
           std::any_of(inputs_.begin(), inputs_.end(),
                       [&](const fs::path& input) { return fs::equivalent(input, file, ignored); });
  };
  while (is_taken()) {
    name.insert(0, "steklov-");
  }
  return name;
}

std::map<std::string, std::string> Folder::fingerprints(const std::vector<std::string>& names) const {
  std::map<std::string, std::string> all;
  std::error_code ignored;
  for (const auto& [name, fingerprint] : earlier_) {
    if (fs::exists(path_ / name, ignored)) {
      all[name] = fingerprint;
    }
  }
  for (const std::string& name : names) {
    all[name] = fingerprint_of_file(path_ / name);
  }
  for (const std::string& name : pending_) {
    all[free_name(name)] = fingerprint_of_file(staging_ / name);
  }
  return all;
}

void Folder::write(const std::string& name, const Writer& writer) {
  stage(name, writer);
  if (std::find(pending_.begin(), pending_.end(), name) == pending_.end()) {
    pending_.push_back(name);
  }
}

void Folder::write_now(const std::string& name, const Writer& writer) {
  stage(name, writer);
  if (!path_.empty()) {
    const std::lock_guard lock(CommitLock::of_process().mutex);
    fs::rename(staging_ / name, path_ / name);
  }
}

void Folder::commit() {
  const std::lock_guard lock(CommitLock::of_process().mutex);
  CommitLock::of_process().has_committed = true;
  for (const std::string& name : pending_) {
    if (!path_.empty()) {
      fs::rename(staging_ / name, path_ / free_name(name));
    }
  }
  pending_.clear();
}

}  // namespace steklov
