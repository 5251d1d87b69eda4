#pragma once

#include <steklov/error.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <string>
#include <string_view>

namespace steklov {

/// Walks through a file word by word, and throws InputError with the line for what is not as expected.
class Scanner {
 public:
  /// `comment` starts a comment where a word would start. The content must outlive the scanner.
  explicit Scanner(std::string_view content, char comment = '\0') : rest_(content), comment_(comment) {}

  [[noreturn]] void fail(const std::string& cause) const;

  /// Whether no word is left in the file, or in the present line.
  bool at_end();
  bool at_line_end();
  /// The number of words from the next one to the end of its line.
  std::size_t words_in_line();

  /// `peek`, `word`, `expect`, `real` and `integer` pass over line ends.
  std::string_view peek();
  std::string_view word();
  void expect(std::string_view wanted);
  double real();
  long integer();
  /// A number of entries, which the rest of the file must be long enough to hold.
  std::size_t count(std::string_view what);

  /// Reads a text that is written as the number of its characters, a blank, and the characters, within one
  /// line.
  std::string_view counted_text();

  /// What is left of the present line, trimmed. Moves to the next.
  std::string_view line();
  /// Moves to the next line, and fails if the present one has more words.
  void end_line();
  void skip_past(std::string_view marker);

  template <typename Number>
  Number binary(bool is_byte_swapped) {
    std::array<char, sizeof(Number)> bytes{};
    std::copy_n(take(bytes.size()).data(), bytes.size(), bytes.begin());
    if (is_byte_swapped) {
      std::reverse(bytes.begin(), bytes.end());
    }
    Number number{};
    std::memcpy(&number, bytes.data(), bytes.size());
    return number;
  }

 private:
  template <typename Number>
  Number number(Number (*convert)(std::string_view));
  std::string_view take(std::size_t bytes);
  void skip_blanks(bool across_lines);

  std::string_view rest_;
  char comment_;
  std::size_t line_ = 1;
  /// Where the last word or line stood.
  std::size_t line_of_last_ = 1;
};

/// Runs a parser, and gives the scanner's line to any InputError that has none.
template <typename Parse>
auto with_line(const Scanner& scanner, const Parse& parse) {
  try {
    return parse();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).rfind("line ", 0) == 0) {
      throw;
    }
    scanner.fail(error.what());
  }
}

/// A word of a file as a number. These throw InputError with the cause alone.
double finite_number(std::string_view word);
long whole_number(std::string_view word);

}  // namespace steklov
