#include <rim/error.h>
#include <rim/matrix_market.h>

#include <cmath>
#include <ostream>
#include <vector>

#include "rim/memory.h"
#include "rim/text_file.h"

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
      line = skip_comments ? trim(line.substr(0, line.find('%'))) : line;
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
    const std::optional<double> value = parse_real(words_[word]);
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
  /// Numbers per entry: 0 for a pattern, 2 for complex.
  std::size_t numbers = 1;
  Symmetry symmetry = Symmetry::general;
  long rows = 0;
  long columns = 0;
  long entries = 0;
};

std::size_t choose(const Lines& lines, std::size_t word, const std::vector<std::string>& choices) {
  std::string listed;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (lower_case(lines.words()[word]) == choices[i]) {
      return i;
    }
    listed += (i == 0 ? "" : ", ") + choices[i];
  }
  lines.fail("the header says " + quote(lines.words()[word]) + " where one of these belongs: " + listed);
}

Header read_header(Lines& lines) {
  if (!lines.next(false) || lower_case(lines.words()[0]) != "%%matrixmarket") {
    lines.fail("not a Matrix Market file: the first line must begin with %%MatrixMarket");
  }
  lines.expect_words(5, "a header like '%%MatrixMarket matrix coordinate real general'");
  Header header;
  choose(lines, 1, {"matrix"});
  header.is_array = choose(lines, 2, {"coordinate", "array"}) == 1;
  const std::size_t field = choose(lines, 3, {"pattern", "real", "complex", "integer", "double"});
  header.numbers = field > 2 ? 1 : field;
  header.symmetry =
      static_cast<Symmetry>(choose(lines, 4, {"general", "symmetric", "hermitian", "skew-symmetric"}));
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
  long side = 0;  // of the diagonal, on which the entries so far lie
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
    side = row == column ? side : row - column;
    const Complex value(header.numbers > 0 ? lines.real(first_number) : 1,
                        header.numbers > 1 ? lines.real(first_number + 1) : 0);
    add_entry(lines, header.symmetry, row, column, value, entries);
  }
  if (lines.next()) {
    lines.fail("more entries than the " + std::to_string(header.entries) + " that the header states");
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
