#include <iconv.h>
#include <rim/error.h>
#include <rim/support/memory.h>
#include <rim/support/text_file.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstring>
#include <fstream>

namespace rim {
namespace {

using namespace std::string_view_literals;

bool starts_with(std::string_view text, std::string_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  std::string result(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = result.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = result.size();
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    return std::nullopt;
  }
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  result.resize(result.size() - out_left);
  return in_left == 0 ? std::optional(std::move(result)) : std::nullopt;
}

/// The encoding that the first bytes mark, by a byte-order mark or by the zero half of an ASCII character.
const char* marked_encoding(std::string_view bytes) {
  if (starts_with(bytes, "\xFF\xFE\0\0"sv) || starts_with(bytes, "\0\0\xFE\xFF"sv)) {
    return "UTF-32";
  }
  if (starts_with(bytes, "\xFF\xFE") || starts_with(bytes, "\xFE\xFF")) {
    return "UTF-16";
  }
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  return "UTF-8";
}

std::string decode(std::string bytes) {
  for (const char* encoding : {marked_encoding(bytes), "WINDOWS-1252", "ISO-8859-1"}) {
    if (std::optional<std::string> text = to_utf8(bytes, encoding)) {
      return std::move(*text);
    }
  }
  return bytes;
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
  const std::string text = decode(std::move(bytes));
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
