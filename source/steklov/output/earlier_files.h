#pragma once

#include <filesystem>
#include <map>
#include <string>

// How a run tells the files of earlier runs from those of the user.
namespace steklov {

/// A few characters that change when someone replaces or edits the file.
std::string fingerprint_of_file(const std::filesystem::path& file);

/// The names and fingerprints that the folder's results.json lists. Throws ParameterError if that file is not
/// ours.
std::map<std::string, std::string> files_of_earlier_runs(const std::filesystem::path& folder);

}  // namespace steklov
