#include "steklov/output/earlier_files.h"

#include <steklov/error.h>

#include <boost/container_hash/hash.hpp>
#include <fstream>

#include "steklov/base/text.h"
#include "steklov/output/json.h"

namespace steklov {

std::string fingerprint_of_file(const std::filesystem::path& file) {
  // The standard hash is ten times as quick as the CRC of `fingerprint_of`. Should another library's differ,
  // a file of ours is only kept.
  constexpr std::streamsize block_size = 1 << 16;
  std::string block(block_size, '\0');
  std::size_t hash = 0;
  std::ifstream in(file, std::ios::binary);
  while (in.read(block.data(), block_size).gcount() > 0) {
    boost::hash_combine(hash, std::hash<std::string_view>()(std::string_view(block).substr(0, in.gcount())));
  }
  return in.is_open() ? text(std::hex, hash) : "";
}

std::map<std::string, std::string> files_of_earlier_runs(const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  const fs::path file = folder / "results.json";
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) {
    return {};
  }
  const Json results = Json::parse(std::ifstream(file, std::ios::binary), nullptr, false);
  if (!results.contains("format") || !results.contains("eigenvalues")) {
    throw ParameterError(
        "Output/Directory",
        file.string() +
            " holds no results of ours, and a run would replace it; move it, or choose another folder");
  }
  std::map<std::string, std::string> files;
  const Json fingerprints = results.value("fingerprints", Json::object());
  for (const auto& entry : fingerprints.items()) {
    if (entry.value().is_string()) {
      files[entry.key()] = entry.value();
    }
  }
  // Release 0.1 kept no fingerprints. It wrote results.json last, so a file that is newer has been changed.
  for (const Json& name : results.value("files", Json::array())) {
    if (name.is_string() && files.count(name) == 0 &&
        fs::last_write_time(folder / name.get<std::string>(), ignored) <=
            fs::last_write_time(file, ignored) + std::chrono::seconds(1)) {
      files[name] = fingerprint_of_file(folder / name.get<std::string>());
    }
  }
  return files;
}

}  // namespace steklov
