#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>

// Reading text as people save and type it. Every text format of the project is read through here.
namespace rim {

/// The file in UTF-8, with LF line ends, plain spaces and ASCII minus signs. It may be saved in UTF-8,
/// UTF-16, UTF-32 or Latin-1. Throws InputError if the file cannot be read.
std::string read_text(const std::filesystem::path& file);
/// The file's bytes as they are. Throws InputError if the file cannot be read.
std::string read_bytes(const std::filesystem::path& file);
/// The conversion of `read_text`, for bytes at hand.
std::string normalize_text(std::string bytes);

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
/// Text for a message: in quotes, short, and without control characters.
std::string quote(std::string_view text);

/// Joins the parts of a message, with numbers to four digits.
template <typename... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream stream;
  stream.precision(4);
  (stream << ... << parts);
  return stream.str();
}

/// A whole word as a number, with Fortran's D exponent allowed. May be NaN or infinite; what underflows is 0.
std::optional<double> parse_real(std::string_view word);
std::optional<long> parse_integer(std::string_view word);

}  // namespace rim
