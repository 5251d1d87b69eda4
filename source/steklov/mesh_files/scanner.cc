#include "steklov/mesh_files/scanner.h"

#include <steklov/error.h>

#include <cmath>

#include "steklov/base/text.h"

namespace steklov {
namespace {

constexpr std::string_view blanks = " \t\r\n";

}  // namespace

double finite_number(std::string_view word) {
  const std::optional<double> value = rim::parse_real(word);
  if (!value || !std::isfinite(*value)) {
    throw InputError(
        quote(word) + " is not a finite number" +
        (word.find(',') != std::string_view::npos ? "; write a decimal point, not a comma" : ""));
  }
  return *value;
}

long whole_number(std::string_view word) {
  // Tables of floating-point numbers spell them 3.0 or 3e+00. Beyond this limit a double skips some.
  constexpr double largest = 9e15;
  const std::optional<double> value = rim::parse_real(word);
  if (!value || !(std::abs(*value) < largest) || *value != std::floor(*value)) {
    throw InputError(quote(word) + " is not a whole number");
  }
  return static_cast<long>(*value);
}

void Scanner::fail(const std::string& cause) const {
  throw InputError(text("line ", line_of_last_, ": ", cause));
}

std::string_view Scanner::take(std::size_t bytes) {
  if (bytes > rest_.size()) {
    fail("the file is truncated");
  }
  const std::string_view taken = rest_.substr(0, bytes);
  line_ += std::count(taken.begin(), taken.end(), '\n');
  rest_.remove_prefix(bytes);
  return taken;
}

void Scanner::skip_blanks(bool across_lines) {
  for (;;) {
    take(std::min(rest_.find_first_not_of(across_lines ? blanks : blanks.substr(0, 3)), rest_.size()));
    if (rest_.empty() || comment_ == '\0' || rest_.front() != comment_) {
      return;
    }
    take(std::min(rest_.find('\n'), rest_.size()));
  }
}

bool Scanner::at_end() {
  skip_blanks(true);
  return rest_.empty();
}

bool Scanner::at_line_end() {
  skip_blanks(false);
  return rest_.empty() || rest_.front() == '\n';
}

std::size_t Scanner::words_in_line() {
  skip_blanks(true);
  std::size_t words = 0;
  for (Scanner ahead = *this; !ahead.at_line_end(); ++words) {
    ahead.word();
  }
  return words;
}

std::string_view Scanner::peek() {
  skip_blanks(true);
  return rest_.substr(0, rest_.find_first_of(blanks));
}

std::string_view Scanner::word() {
  if (at_end()) {
    fail("the file is truncated");
  }
  line_of_last_ = line_;
  return take(peek().size());
}

void Scanner::expect(std::string_view wanted) {
  if (const std::string_view found = word(); found != wanted) {
    fail(at_end() ? "the file is truncated" : text("expected ", wanted, ", but found ", quote(found)));
  }
}

template <typename Number>
Number Scanner::number(Number (*convert)(std::string_view)) {
  const std::string_view found = word();
  try {
    return convert(found);
  } catch (const InputError& error) {
    fail(rest_.empty() ? "the file is truncated" : error.what());
  }
}

double Scanner::real() {
  return number(finite_number);
}

long Scanner::integer() {
  return number(whole_number);
}

std::size_t Scanner::count(std::string_view what) {
  const long claimed = integer();
  if (claimed < 0 || static_cast<std::size_t>(claimed) > rest_.size() / 2) {
    fail(text(what, " claims more entries than the ", rest_.size(),
              " bytes that follow can hold: the file is truncated, or the count is wrong"));
  }
  return claimed;
}

std::string_view Scanner::counted_text() {
  long characters = integer();
  if (rest_.substr(0, 1) == " ") {
    take(1);
  }
  const auto is_continuation = [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; };
  std::size_t bytes = 0;  // a character of UTF-8 may have several
  while (bytes < rest_.size() && rest_[bytes] != '\n' &&
         (is_continuation(rest_[bytes]) || characters-- > 0)) {
    ++bytes;
  }
  // A writer that counts bytes overshoots into the blank and the comment that follow.
  const std::string_view found = rest_.substr(0, bytes);
  const bool is_ascii = std::none_of(found.begin(), found.end(), is_continuation);
  return trim(take(is_ascii ? bytes : std::min(bytes, found.rfind(" #"))));
}

std::string_view Scanner::line() {
  line_of_last_ = line_;
  std::string_view found = take(std::min(rest_.find('\n'), rest_.size()));
  if (!rest_.empty()) {
    take(1);
  }
  found = found.substr(0, found.find_last_not_of(blanks) + 1);
  return trim(found);
}

void Scanner::end_line() {
  if (!at_line_end()) {
    fail("the line should end before " + quote(word()));
  }
  line();
}

void Scanner::skip_past(std::string_view marker) {
  const std::size_t place = rest_.find(marker);
  if (place == std::string_view::npos) {
    fail("the file is truncated: " + quote(marker) + " is missing");
  }
  take(place + marker.size());
}

}  // namespace steklov
