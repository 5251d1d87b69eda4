#include "steklov/input/table_file.h"

#include <steklov/error.h>

#include <algorithm>
#include <cmath>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// A comma may be a decimal one, so the others go first.
char separator_of(std::string_view first_row) {
  std::string outside_quotes;
  bool is_quoted = false;
  for (const char c : first_row) {
    is_quoted = is_quoted != (c == '"');
    outside_quotes += is_quoted ? '"' : c;
  }
  const std::string_view candidates = ";\t,";
  const auto* found = std::find_if(candidates.begin(), candidates.end(),
                                   [&](char c) { return outside_quotes.find(c) != std::string::npos; });
  return found == candidates.end() ? ' ' : *found;
}

/// Such as #N/A, #DIV/0! or ####.
bool is_cell_error(std::string_view text) {
  const std::string_view field = text.substr(0, text.find_first_of(",;\t\""));
  return field.size() < text.size() &&
         field.find_first_of("abcdefghijklmnopqrstuvwxyz ") == std::string_view::npos;
}

std::optional<double> number_in(std::string field) {
  if (std::count(field.begin(), field.end(), ',') == 1 && field.find('.') == std::string::npos) {
    field[field.find(',')] = '.';
  }
  return rim::parse_real(field);
}

}  // namespace

TableFile::TableFile(const std::filesystem::path& file) : name_(file.string()) {
  const std::string content = rim::read_text(file);
  std::size_t line = 0;
  using Note = std::pair<std::size_t, std::string_view>;
  Note last_note;
  for (std::size_t start = 0, end = 0; start < content.size(); start = end + 1) {
    end = std::min(content.find('\n', start), content.size());
    const std::string_view row = std::string_view(content).substr(start, end - start);
    ++line;
    if (separator_ == 0 && row.size() >= 5 && lower_case(row.substr(0, 4)) == "sep=") {  // Excel's hint
      separator_ = row[4];
      continue;
    }
    const std::size_t first = row.find_first_not_of(" \t,;\"");
    // Among the rows a note needs its blank, since a spreadsheet's errors begin with '#' too.
    const bool is_note = first != std::string_view::npos && row[first] == '#' &&
                         (trim(row) == "#" || trim(row).substr(0, 2) == "# " ||
                          (rows_.empty() && !is_cell_error(row.substr(first))));
    last_note = is_note && rows_.empty() ? Note{line, row.substr(first + 1)} : last_note;
    if (first == std::string_view::npos || is_note) {
      continue;
    }
    separator_ = separator_ == 0 ? separator_of(trim(row)) : separator_;
    rows_.push_back({line, fields_of(row, line)});
  }
  if (rows_.empty()) {
    throw InputError(name_ + ": the file has no rows");
  }
  first_line_ = rows_[0].line;
  n_columns_ = rows_[0].fields.size();
  take_header();
  // NumPy writes its header as a note.
  if (header_.empty() && last_note.second.find('"') == std::string_view::npos) {
    Row names{last_note.first, fields_of(last_note.second, last_note.first)};
    if (names.fields.size() == n_columns_ &&
        std::count(names.fields.begin(), names.fields.end(), "re") == 1) {
      first_line_ = names.line;
      rows_.insert(rows_.begin(), std::move(names));
      take_header();
    }
  }
  for (Row& row : rows_) {
    if (row.fields.size() > n_columns_) {
      refuse_line(row.line,
                  text("the row has ", row.fields.size(), " fields, and the first has ", n_columns_,
                       n_columns_ == 1     ? "; begin a title with '# '"
                       : separator_ == ',' ? "; with decimal commas, separate the fields by semicolons"
                                           : ""));
    }
    row.fields.resize(n_columns_);
  }
}

std::vector<std::string> TableFile::fields_of(std::string_view text, std::size_t line) const {
  std::vector<std::string> fields(1);
  bool is_quoted = false;
  for (const char c : separator_ == ' ' ? trim(text) : text) {
    if (c == '"') {
      is_quoted = !is_quoted;
    } else if (c != separator_ || is_quoted) {
      fields.back() += c;
    } else if (separator_ != ' ' || !fields.back().empty()) {
      fields.emplace_back();
    }
  }
  if (is_quoted) {
    refuse_line(line, "a quotation mark is not closed");
  }
  for (std::string& field : fields) {
    field = std::string(trim(field));
  }
  while (fields.size() > 1 && fields.back().empty()) {
    fields.pop_back();
  }
  return fields;
}

void TableFile::take_header() {
  const std::vector<std::string>& first = rows_[0].fields;
  if (std::any_of(first.begin(), first.end(),
                  [](const std::string& field) { return number_in(field).has_value(); })) {
    return;
  }
  for (const std::string& field : first) {
    std::string name = lower_case(single_spaced(field));
    std::replace(name.begin(), name.end(), ' ', '_');
    if (column(name)) {
      refuse_header("the column " + quote(field) + " stands twice");
    }
    header_.push_back(name);
  }
  rows_.erase(rows_.begin());
  if (rows_.empty()) {
    refuse_header("the file has a header and no rows");
  }
}

std::optional<std::size_t> TableFile::column(const std::string& name) const {
  const auto found = std::find(header_.begin(), header_.end(), name);
  return found == header_.end() ? std::nullopt : std::optional<std::size_t>(found - header_.begin());
}

double TableFile::number(std::size_t row, std::size_t column) const {
  const std::optional<double> value = number_in(field(row, column));
  constexpr double largest = 1e100;  // sums of squares must stay finite
  if (!value || !(std::abs(*value) < largest)) {
    const std::string name = header_.empty() ? text("field ", column + 1) : quote(header_[column]);
    refuse_row(row, is_blank(row, column)
                        ? name + " is missing"
                        : name + " is " + quote(field(row, column)) + ", which is not a finite number");
  }
  return *value;
}

void TableFile::refuse_line(std::size_t line, const std::string& cause) const {
  throw InputError(text(name_, ":", line, ": ", cause));
}

void TableFile::refuse_row(std::size_t row, const std::string& cause) const {
  refuse_line(rows_[row].line, cause);
}

void TableFile::refuse_header(const std::string& cause) const {
  refuse_line(first_line_, cause);
}

}  // namespace steklov
