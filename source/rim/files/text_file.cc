#include <rim/error.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstring>
#include <fstream>
#include <limits>

#include "rim/support/memory.h"
#include "rim/support/text_file.h"

namespace rim {
namespace {

bool starts_with(std::string_view text, std::string_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

bool is_ascii(char c) {
  return c > 0 && c <= '~';
}

/// The form of Unicode that ICU recognizes in the bytes, or else Windows' Latin-1. A few accented letters are
/// too little for ICU to tell one code page from another, so those guesses are passed over.
std::string encoding_of(const std::string& bytes) {
  constexpr int no_evidence = 10;  // ICU has so much confidence in UTF-16 for any bytes at all
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.data(), static_cast<int>(bytes.size()), &status);
  int count = 0;
  const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (int i = 0; i < count && ucsdet_getConfidence(matches[i], &status) > no_evidence; ++i) {
    if (const char* name = ucsdet_getName(matches[i], &status); starts_with(name, "UTF")) {
      return name;
    }
  }
  return "windows-1252";
}

std::string to_utf8(std::string bytes) {
  if (std::all_of(bytes.begin(), bytes.end(), is_ascii)) {
    return bytes;
  }
  // ICU counts in 32 bits, and a character may grow to three bytes.
  if (bytes.size() > std::numeric_limits<int>::max() / 3) {
    throw InputError("a text of more than 700 MB must be plain ASCII");
  }
  std::string text;
  return icu::UnicodeString(bytes.data(), static_cast<int>(bytes.size()), encoding_of(bytes).c_str())
      .toUTF8String(text);
}

bool is_plain(char c) {
  return (c >= ' ' && c <= '~') || c == '\n';
}

}  // namespace

std::string normalize_text(std::string bytes) {
  if (std::all_of(bytes.begin(), bytes.end(), is_plain)) {
    return bytes;
  }
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 12> replacements{{
      {"\r\n", "\n"},
      {"\r", "\n"},
      {"\t", " "},
      {"\f", " "},
      {"\x1A", ""},  // DOS's end of file
      {"\uFEFF", ""},
      {"\u200B", ""},
      {"\u00A0", " "},
      {"\u2009", " "},
      {"\u202F", " "},
      {"\u2212", "-"},
      {"\u2013", "-"},
  }};
  const std::string text = to_utf8(std::move(bytes));
  std::string result;
  result.reserve(text.size());
  for (std::string_view rest = text; !rest.empty();) {
    const auto* match = is_plain(rest.front())
                            ? replacements.end()
                            : std::find_if(replacements.begin(), replacements.end(),
                                           [&](const auto& rule) { return starts_with(rest, rule.first); });
    result += match == replacements.end() ? rest.substr(0, 1) : match->second;
    rest.remove_prefix(match == replacements.end() ? 1 : match->first.size());
  }
  return result;
}

std::string read_bytes(const std::filesystem::path& file) {
  std::error_code error;
  if (std::filesystem::is_directory(file, error)) {
    throw InputError(file.string() + ": this is a folder, not a file");
  }
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw InputError(file.string() + ": cannot open the file: " + std::strerror(errno));
  }
  const double limit = usable_memory() / 8;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  // A pipe has no size, so the limit is also checked while reading.
  for (bool fits = error || static_cast<double>(size) <= limit; stream;) {
    if (!fits) {
      throw InputError(file.string() + ": the file is larger than the " + format_bytes(limit) +
                       " that this machine's memory allows");
    }
    stream.read(chunk.data(), chunk.size());
    bytes.append(chunk.data(), stream.gcount());
    fits = static_cast<double>(bytes.size()) <= limit;
  }
  if (starts_with(bytes, "\x1F\x8B") || starts_with(bytes, "PK\x03\x04")) {
    throw InputError(file.string() + ": the file is compressed; unpack it first");
  }
  return bytes;
}

std::string read_text(const std::filesystem::path& file) {
  return normalize_text(read_bytes(file));
}

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \n");
  return first == std::string_view::npos ? std::string_view()
                                         : text.substr(first, text.find_last_not_of(" \n") - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') {
      c = static_cast<char>(c - 'A' + 'a');
    }
  }
  return result;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 70;
  std::string result(text.substr(0, longest));
  std::replace_if(
      result.begin(), result.end(), [](char c) { return static_cast<unsigned char>(c) < ' '; }, '?');
  return "'" + result + (text.size() > longest ? "...'" : "'");
}

namespace {

/// A number too small for a normal double is rounded, if need be to 0. Empty for one that is too large.
std::optional<double> underflowed(std::string_view word) {
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  const double value = strtod_l(std::string(word).c_str(), nullptr, plain);
  return std::abs(value) < 1 ? std::optional(value) : std::nullopt;
}

template <typename Number>
std::optional<Number> parse_whole(std::string_view word) {
  if (word.size() > 1 && word[0] == '+' && word[1] != '-') {
    word.remove_prefix(1);
  }
  Number value{};
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (end != word.data() + word.size()) {
    return std::nullopt;
  }
  if constexpr (std::is_floating_point_v<Number>) {
    if (error == std::errc::result_out_of_range) {
      return underflowed(word);
    }
  }
  return error == std::errc() ? std::optional(value) : std::nullopt;
}

}  // namespace

std::optional<double> parse_real(std::string_view word) {
  const std::size_t exponent = word.find_first_of("dD");
  if (exponent == std::string_view::npos) {
    return parse_whole<double>(word);
  }
  std::string spelled(word);
  spelled[exponent] = 'e';
  return parse_whole<double>(spelled);
}

std::optional<long> parse_integer(std::string_view word) {
  return parse_whole<long>(word);
}

}  // namespace rim
