#pragma once

#include <filesystem>
#include <string>

// Temporary files of a reader program, for libraries that read nothing but files. Its caller removes them.
namespace steklov {

/// The folder is made when the first file is.
void set_scratch_folder(const std::filesystem::path& folder);

/// Writes a file into that folder. Throws std::system_error.
std::filesystem::path scratch_file(const std::string& name, const std::string& content);

}  // namespace steklov
