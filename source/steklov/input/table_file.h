#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace steklov {

/// A table as spreadsheets and scripts save it: fields between commas, semicolons, tabs or blanks, perhaps in
/// quotes, and with decimal commas where those cannot be separators. Empty rows and those that begin with '#
/// ' do not count. Errors are InputErrors that name the file and the line.
class TableFile {
 public:
  explicit TableFile(const std::filesystem::path& file);

  /// In lower case, with '_' for blanks. Empty if the first row has numbers.
  const std::vector<std::string>& header() const { return header_; }
  std::optional<std::size_t> column(const std::string& name) const;
  std::size_t n_columns() const { return n_columns_; }
  std::size_t n_rows() const { return rows_.size(); }

  bool is_blank(std::size_t row, std::size_t column) const { return field(row, column).empty(); }
  /// A finite number.
  double number(std::size_t row, std::size_t column) const;

  [[noreturn]] void refuse_row(std::size_t row, const std::string& cause) const;
  /// At the first line.
  [[noreturn]] void refuse_header(const std::string& cause) const;

 private:
  struct Row {
    std::size_t line;
    std::vector<std::string> fields;
  };

  const std::string& field(std::size_t row, std::size_t column) const { return rows_[row].fields[column]; }
  [[noreturn]] void refuse_line(std::size_t line, const std::string& cause) const;
  std::vector<std::string> fields_of(std::string_view text, std::size_t line) const;
  void take_header();

  std::string name_;
  char separator_ = 0;
  std::size_t first_line_ = 1;
  std::size_t n_columns_ = 0;
  std::vector<std::string> header_;
  std::vector<Row> rows_;
};

}  // namespace steklov
