#include <rim/error.h>
#include <rim/matrix_market.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <ostream>
#include <vector>

#include "rim/support/memory.h"
#include "rim/support/text_file.h"

namespace rim {
namespace {

/// Walks through a file's lines, word by word.
class Lines {
 public:
  explicit Lines(const std::filesystem::path& file) : name_(file.string()), text_(read_text(file)) {}

  /// Moves to the next line with content. False at the end of the file.
  bool next(bool skip_comments = true) {
    while (position_ < text_.size()) {
      const std::size_t end = std::min(text_.find('\n', position_), text_.size());
      std::string_view line = trim(std::string_view(text_).substr(position_, end - position_));
      position_ = end + 1;
      ++number_;
      if (skip_comments) {
        line = trim(line.substr(0, line.find('%')));
      }
      for (words_.clear(); !line.empty();) {
        words_.push_back(line.substr(0, line.find(' ')));
        line = trim(line.substr(words_.back().size()));
      }
      if (!words_.empty()) {
        return true;
      }
    }
    return false;
  }

  const std::vector<std::string_view>& words() const { return words_; }
  std::size_t bytes_left() const { return text_.size() - std::min(position_, text_.size()); }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(name_ + ":" + std::to_string(std::max<std::size_t>(number_, 1)) + ": " + cause);
  }

  void expect_words(std::size_t count, const std::string& meaning) const {
    if (words_.size() != count) {
      fail("expected " + meaning + ", but the line has " + std::to_string(words_.size()) +
           (words_.size() == 1 ? " word" : " words"));
    }
  }

  long integer(std::size_t word, long least, long most, const std::string& meaning) const {
    const std::optional<long> value = parse_integer(words_[word]);
    if (!value) {
      fail("the " + meaning + " " + quote(words_[word]) + " is not a whole number");
    }
    if (*value < least || *value > most) {
      fail("the " + meaning + " " + std::to_string(*value) + " is out of the range " + std::to_string(least) +
           " to " + std::to_string(most));
    }
    return *value;
  }

  double real(std::size_t word) const {
    std::optional<double> value = parse_real(words_[word]);
    // Fortran drops the letter from an exponent of three digits, as in 0.1234-100.
    if (const std::size_t sign = words_[word].find_last_of("+-"); !value && sign != std::string_view::npos &&
                                                                  sign + 4 == words_[word].size() &&
                                                                  words_[word].find('.') < sign) {
      value = parse_real(std::string(words_[word]).insert(sign, "e"));
    }
    if (!value || !std::isfinite(*value)) {
      const bool comma = words_[word].find(',') != std::string_view::npos;
      fail(quote(words_[word]) + " is not a finite number" +
           (comma ? "; write a decimal point, not a comma" : ""));
    }
    return *value;
  }

 private:
  std::string name_;
  std::string text_;
  std::size_t position_ = 0;
  std::size_t number_ = 0;
  std::vector<std::string_view> words_;
};

enum class Symmetry { general, symmetric, hermitian, skew };

struct Header {
  bool is_array = false;
  /// The numbers in each entry: 0 for a pattern, 1 for a real matrix, and 2 for a complex one.
  std::size_t numbers = 1;
  Symmetry symmetry = Symmetry::general;
  bool states_symmetry = false;
  long rows = 0;
  long columns = 0;
  long entries = 0;
};

/// The words of the banner after its name, in lower case. People write one '%' or none, blanks within the
/// name, commas between the words, and comments above the banner.
std::vector<std::string> read_banner(Lines& lines) {
  const std::string name = "matrixmarket";
  for (bool is_comment = true; is_comment && lines.next(false);) {
    std::string line;
    for (const std::string_view word : lines.words()) {
      line += lower_case(word) + ' ';
    }
    is_comment = line.front() == '%';
    std::replace(line.begin(), line.end(), ',', ' ');
    std::replace(line.begin(), line.end(), '_', '-');
    line.erase(0, line.find_first_not_of("% "));
    std::istringstream stream(line.substr(0, line.find('%')));
    std::vector<std::string> words{std::istream_iterator<std::string>(stream), {}};
    if (words.size() > 1 && words[0] + words[1] == name) {
      return {words.begin() + 2, words.end()};
    }
    if (!words.empty() && (words[0] == name || words[0] == "matrix-market")) {
      return {words.begin() + 1, words.end()};
    }
  }
  lines.fail(
      "not a Matrix Market file: it must begin with a line like '%%MatrixMarket matrix coordinate real "
      "general'");
}

/// The words may come in any order.
Header read_header(Lines& lines) {
  enum Aspect { object, layout, field, symmetry };
  static const std::map<std::string, std::pair<Aspect, int>> meanings{
      {"matrix", {object, 0}},          {"coordinate", {layout, 0}},
      {"coordinates", {layout, 0}},     {"sparse", {layout, 0}},
      {"array", {layout, 1}},           {"dense", {layout, 1}},
      {"pattern", {field, 0}},          {"real", {field, 1}},
      {"double", {field, 1}},           {"float", {field, 1}},
      {"integer", {field, 1}},          {"int", {field, 1}},
      {"unsigned", {field, 1}},         {"unsigned-integer", {field, 1}},
      {"complex", {field, 2}},          {"general", {symmetry, 0}},
      {"unsymmetric", {symmetry, 0}},   {"nonsymmetric", {symmetry, 0}},
      {"non-symmetric", {symmetry, 0}}, {"symmetric", {symmetry, 1}},
      {"hermitian", {symmetry, 2}},     {"skew-symmetric", {symmetry, 3}},
      {"skewsymmetric", {symmetry, 3}}, {"skew", {symmetry, 3}}};
  std::map<Aspect, int> given;
  std::string last;
  for (const std::string& word : read_banner(lines)) {
    const auto meaning = meanings.find(word);
    if (meaning == meanings.end()) {
      lines.fail("the header says " + quote(word) +
                 ", which is none of: coordinate, array; real, complex, integer, unsigned-integer, pattern; "
                 "general, symmetric, hermitian, skew-symmetric");
    }
    const auto [aspect, choice] = meaning->second;
    if (given.emplace(aspect, choice).first->second != choice && !(last == "skew" && word == "symmetric")) {
      lines.fail("the header says " + quote(word) + ", against an earlier word");
    }
    last = word;
  }
  if (given.count(layout) == 0 || given.count(field) == 0) {
    lines.fail("expected a header like '%%MatrixMarket matrix coordinate real general'");
  }
  Header header;
  header.is_array = given[layout] == 1;
  header.numbers = given[field];
  header.states_symmetry = given.count(symmetry) > 0;
  header.symmetry = static_cast<Symmetry>(given[symmetry]);
  if (header.is_array && header.numbers == 0) {
    lines.fail("an array cannot be a pattern");
  }
  if (!lines.next()) {
    lines.fail("the file ends before the matrix's size");
  }
  lines.expect_words(header.is_array ? 2 : 3, header.is_array ? "'rows columns'" : "'rows columns entries'");
  constexpr long largest = std::numeric_limits<int>::max();
  header.rows = lines.integer(0, 1, largest, "number of rows");
  header.columns = lines.integer(1, 1, largest, "number of columns");
  if (header.symmetry != Symmetry::general && header.rows != header.columns) {
    lines.fail("a matrix with a symmetry must be square");
  }
  if (!header.is_array) {
    header.entries = lines.integer(2, 0, std::numeric_limits<long>::max(), "number of entries");
  } else if (header.symmetry == Symmetry::general) {
    header.entries = header.rows * header.columns;
  } else {
    header.entries = header.rows * (header.rows + (header.symmetry == Symmetry::skew ? -1 : 1)) / 2;
  }
  return header;
}

void check_size(const Lines& lines, const Header& header) {
  if (static_cast<std::size_t>(header.entries) > (lines.bytes_left() + 1) / 2) {
    lines.fail("the header claims " + std::to_string(header.entries) + " entries, but only " +
               std::to_string(lines.bytes_left()) +
               " bytes follow: the file is truncated or the header wrong");
  }
  // A search holds a hundred vectors or so.
  const double bytes = 2000.0 * static_cast<double>(std::max(header.rows, header.columns)) +
                       100.0 * static_cast<double>(header.entries);
  if (bytes > usable_memory()) {
    lines.fail("a matrix of this size needs about " + format_bytes(bytes) + " of memory, and " +
               format_bytes(usable_memory()) + " are there");
  }
}

using Entries = std::vector<Eigen::Triplet<Complex, long>>;

void add_entry(const Lines& lines, Symmetry symmetry, long row, long column, Complex value,
               Entries& entries) {
  if (row == column && ((symmetry == Symmetry::skew && value != 0.0) ||
                        (symmetry == Symmetry::hermitian && value.imag() != 0))) {
    lines.fail("this diagonal entry contradicts the symmetry that the header states");
  }
  if (value == 0.0) {
    return;
  }
  entries.emplace_back(row, column, value);
  if (row != column && symmetry != Symmetry::general) {
    const Complex mirrored = symmetry == Symmetry::hermitian ? std::conj(value) : value;
    entries.emplace_back(column, row, symmetry == Symmetry::skew ? -value : mirrored);
  }
}

void write_header(std::ostream& out, const char* format, Index rows, Index columns) {
  out.precision(17);
  out << "%%MatrixMarket matrix " << format << " complex general\n" << rows << ' ' << columns;
}

}  // namespace

SparseMatrix read_matrix_market(const std::filesystem::path& file) {
  Lines lines(file);
  const Header header = read_header(lines);
  check_size(lines, header);
  const bool general = header.symmetry == Symmetry::general;
  const long below_diagonal = header.symmetry == Symmetry::skew ? 1 : 0;
  const std::size_t first_number = header.is_array ? 0 : 2;
  const std::string layout = std::to_string(first_number + header.numbers) + " numbers for an entry";
  Entries entries;
  long row = below_diagonal - 1;
  long column = 0;
  long side = 0;  // the side of the diagonal on which the entries so far lie
  for (long entry = 0; entry < header.entries; ++entry) {
    if (!lines.next()) {
      lines.fail("the file is truncated: it ends after " + std::to_string(entry) + " of " +
                 std::to_string(header.entries) + " entries");
    }
    lines.expect_words(first_number + header.numbers, layout);
    if (!header.is_array) {
      row = lines.integer(0, 1, header.rows, "row index") - 1;
      column = lines.integer(1, 1, header.columns, "column index") - 1;
    } else if (++row == header.rows) {
      ++column;
      row = general ? 0 : column + below_diagonal;
    }
    if (!general && side * (row - column) < 0) {
      lines.fail(
          "entries on both sides of the diagonal: with a symmetry in the header, give one triangle only");
    }
    if (row != column) {
      side = row - column;
    }
    const Complex value(header.numbers > 0 ? lines.real(first_number) : 1,
                        header.numbers > 1 ? lines.real(first_number + 1) : 0);
    add_entry(lines, header.symmetry, row, column, value, entries);
  }
  if (lines.next()) {
    lines.fail("more entries than the " + std::to_string(header.entries) + " that the header states");
  }
  const auto has_side = [&](long sign) {
    return std::any_of(entries.begin(), entries.end(),
                       [&](const auto& entry) { return sign * (entry.row() - entry.col()) > 0; });
  };
  if (!header.states_symmetry && !header.is_array && has_side(1) != has_side(-1)) {
    throw InputError(file.string() +
                     ":1: the header names no symmetry, and the entries fill one triangle only; "
                     "add 'general' or 'symmetric' to it");
  }
  SparseMatrix matrix(header.rows, header.columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

void write_matrix_market(std::ostream& out, const SparseMatrix& matrix) {
  write_header(out, "coordinate", matrix.rows(), matrix.cols());
  out << ' ' << matrix.nonZeros() << '\n';
  for (Index column = 0; column < matrix.cols(); ++column) {
    for (SparseMatrix::InnerIterator entry(matrix, column); entry; ++entry) {
      out << entry.row() + 1 << ' ' << column + 1 << ' ' << entry.value().real() << ' '
          << entry.value().imag() << '\n';
    }
  }
}

void write_matrix_market(std::ostream& out, const Matrix& matrix) {
  write_header(out, "array", matrix.rows(), matrix.cols());
  out << '\n';
  for (const Complex& value : matrix.reshaped()) {
    out << value.real() << ' ' << value.imag() << '\n';
  }
}

}  // namespace rim
