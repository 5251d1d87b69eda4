#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace steklov {

/// A table as spreadsheets and scripts save it: fields between commas, semicolons, tabs or blanks, perhaps in
/// quotes, and with decimal commas where those cannot be separators. It may have a title above its header,
/// and a row of units below. Empty rows and notes after '#' do not count. Errors are InputErrors that name
/// the file and the line.
class TableFile {
 public:
  /// The header is the first row with a column of one of these names.
  TableFile(const std::filesystem::path& file, const std::vector<std::string>& key_columns);

  /// The columns' names in lower case, with '_' for blanks. Empty if the first row has numbers.
  const std::vector<std::string>& header() const { return header_; }
  std::optional<std::size_t> column(const std::string& name) const;
  std::size_t n_columns() const { return n_columns_; }
  std::size_t n_rows() const { return rows_.size(); }

  /// A column's unit in lower case, without brackets. Empty if there is no row of units.
  std::string unit(std::size_t column) const { return units_.fields.empty() ? "" : units_.fields[column]; }
  /// Descriptions of the title and the row of units, as in "the title in line 1".
  const std::vector<std::string>& passed_over() const { return passed_over_; }
  const std::string& name() const { return name_; }

  const std::string& field(std::size_t row, std::size_t column) const { return rows_[row].fields[column]; }
  bool is_blank(std::size_t row, std::size_t column) const { return field(row, column).empty(); }
  /// A field as a finite number.
  double number(std::size_t row, std::size_t column) const;

  [[noreturn]] void refuse_row(std::size_t row, const std::string& cause) const;
  /// Throws an InputError that points to the header's line.
  [[noreturn]] void refuse_header(const std::string& cause) const;
  [[noreturn]] void refuse_units(const std::string& cause) const { refuse_line(units_.line, cause); }

 private:
  struct Row {
    std::size_t line = 0;
    std::vector<std::string> fields;
  };

  [[noreturn]] void refuse_line(std::size_t line, const std::string& cause) const;
  std::vector<std::string> fields_of(std::string_view text, std::size_t line) const;
  /// A line of the file, by its number.
  using Line = std::pair<std::size_t, std::string_view>;
  std::vector<Line> lines_of(std::string_view content, Line& last_note);
  void drop_title(const std::vector<std::string>& key_columns, std::vector<Line>& lines);
  void take_header();
  void take_units();

  std::string name_;
  char separator_ = 0;
  std::size_t first_line_ = 1;
  std::size_t n_columns_ = 0;
  std::vector<std::string> header_;
  Row units_;
  std::vector<Row> rows_;
  std::vector<std::string> passed_over_;
};

}  // namespace steklov
