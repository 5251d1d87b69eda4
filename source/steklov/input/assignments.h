#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace steklov {

/// One `set` line or --set argument, as typed.
struct Assignment {
  /// The subsections, then the key.
  std::vector<std::string> path;
  std::string value;
  /// Where it was typed: "file:line", or the command-line argument.
  std::string origin;
  /// Where relative paths start.
  std::filesystem::path folder;
  /// An override replaces an earlier value without a warning.
  bool is_override = false;
  /// A `subsection` line, kept so that a misspelled one is reported where it stands.
  bool opens_subsection = false;
};

/// Reads the syntax of a .prm, JSON or XML file. Throws InputError with file, line and cause.
std::vector<Assignment> read_assignments(const std::filesystem::path& file);
/// Reads 'Section/Key=value'.
Assignment parse_override(const std::string& argument);

}  // namespace steklov
