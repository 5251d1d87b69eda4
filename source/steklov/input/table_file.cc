#include "steklov/input/table_file.h"

#include <steklov/error.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// A comma may be a decimal one, so the others go first.
char separator_of(std::string_view row) {
  std::string outside_quotes;
  bool is_quoted = false;
  for (const char c : row) {
    is_quoted = is_quoted != (c == '"');
    outside_quotes += is_quoted ? '"' : c;
  }
  const std::string_view candidates = ";\t,";
  const auto* found = std::find_if(candidates.begin(), candidates.end(),
                                   [&](char c) { return outside_quotes.find(c) != std::string::npos; });
  return found == candidates.end() ? ' ' : *found;
}

/// Whether a row begins with a spreadsheet's error, such as #N/A, #DIV/0! or ####.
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

/// The words between any of the separators, in lower case.
std::vector<std::string> words_of(std::string_view row) {
  std::string plain = lower_case(row);
  std::replace_if(
      plain.begin(), plain.end(), [](char c) { return std::strchr(",;|\"()\n", c) != nullptr; }, ' ');
  return split(single_spaced(plain), ' ');
}

bool is_number(const std::string& word) {
  return number_in(word).has_value();
}

bool has_only_numbers(std::string_view row) {
  const std::vector<std::string> words = words_of(row);
  return std::all_of(words.begin(), words.end(), is_number);
}

/// A remark in quotes may go on over several lines. If it holds two numbers, it may be rows of data between
/// two stray marks, and is left unclosed.
std::string_view first_row(std::string_view text) {
  const auto bounds_field = [&](std::size_t place) {
    return place >= text.size() || std::strchr(",;\t\n\"", text[place]) != nullptr;
  };
  std::string_view row = text.substr(0, text.find('\n'));
  while (std::count(row.begin(), row.end(), '"') % 2 == 1) {
    const std::size_t open = row.rfind('"');
    const std::size_t close = text.find('"', row.size());
    if (close == std::string_view::npos || (open > 0 && !bounds_field(open - 1)) ||
        !bounds_field(close + 1)) {
      break;
    }
    const std::vector<std::string> words = words_of(text.substr(open, close - open));
    if (std::count_if(words.begin(), words.end(), is_number) >= 2) {
      break;
    }
    row = text.substr(0, text.find('\n', close));
  }
  return row;
}

bool has_any_of(const std::vector<std::string>& words, const std::vector<std::string>& names) {
  return std::find_first_of(words.begin(), words.end(), names.begin(), names.end()) != words.end();
}

}  // namespace

/// The lines that are neither empty nor notes. `last_note` is the one just above the first of them.
std::vector<TableFile::Line> TableFile::lines_of(std::string_view content, Line& last_note) {
  std::vector<Line> lines;
  bool has_numbers = false;
  for (std::size_t start = 0, next_line = 1; start < content.size();) {
    const std::string_view row = first_row(content.substr(start));
    const std::size_t line = next_line;
    next_line += 1 + std::count(row.begin(), row.end(), '\n');
    start += row.size() + 1;
    if (separator_ == 0 && lines.empty() && row.size() >= 5 &&
        lower_case(row.substr(0, 4)) == "sep=") {  // Excel's hint
      separator_ = row[4];
      continue;
    }
    const std::size_t first = row.find_first_not_of(" \t,;\"");
    if (first == std::string_view::npos) {
      continue;
    }
    // Among the rows a note needs its blank, since a spreadsheet's errors begin with '#' too.
    const bool is_note = row[first] == '#' && (trim(row) == "#" || trim(row).substr(0, 2) == "# " ||
                                               (lines.empty() && !is_cell_error(row.substr(first))));
    if (!is_note) {
      lines.emplace_back(line, row);
      has_numbers = has_numbers || has_only_numbers(row);
    } else if (!has_numbers) {
      last_note = {line, row.substr(first + 1)};
    }
  }
  return lines;
}

/// A title is what stands above the last row with a key column that comes before any row of numbers. Above
/// a table without a header it is a first row with a single field.
void TableFile::drop_title(const std::vector<std::string>& key_columns, std::vector<Line>& lines) {
  auto start = lines.begin();
  const auto numbers = std::find_if(lines.begin(), lines.end(),
                                    [](const Line& line) { return has_only_numbers(line.second); });
  bool has_header = false;
  for (auto line = lines.begin(); line != numbers; ++line) {
    const std::vector<std::string> words = words_of(line->second);
    if (has_any_of(words, key_columns)) {
      start = line;
      has_header = true;
    }
  }
  if (!has_header && numbers != lines.end() && numbers - lines.begin() == 1 &&
      std::isalpha(static_cast<unsigned char>(trim(start->second)[0])) != 0 &&
      start->second.find(separator_of(trim(numbers->second))) == std::string_view::npos) {
    start = numbers;
  }
  if (start != lines.begin()) {
    const std::size_t last = std::prev(start)->first;
    passed_over_.push_back(lines[0].first == last
                               ? text("the title in line ", last)
                               : text("the title in lines ", lines[0].first, " to ", last));
    lines.erase(lines.begin(), start);
  }
}

TableFile::TableFile(const std::filesystem::path& file, const std::vector<std::string>& key_columns)
    : name_(file.string()) {
  const std::string content = rim::read_text(file);
  Line last_note;
  std::vector<Line> lines = lines_of(content, last_note);
  if (lines.empty()) {
    throw InputError(name_ + ": the file has no rows");
  }
  drop_title(key_columns, lines);
  if (separator_ == 0) {
    separator_ = separator_of(trim(lines[0].second));
  }
  for (const auto& [line, row] : lines) {
    rows_.push_back({line, fields_of(row, line)});
  }
  first_line_ = rows_[0].line;
  n_columns_ = rows_[0].fields.size();
  take_header();
  // NumPy writes its header as a note.
  if (header_.empty() && last_note.second.find('"') == std::string_view::npos) {
    Row names{last_note.first, fields_of(last_note.second, last_note.first)};
    if (names.fields.size() == n_columns_ && has_any_of(names.fields, key_columns)) {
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
  take_units();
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
  if (std::any_of(first.begin(), first.end(), is_number)) {
    return;
  }
  for (const std::string& field : first) {
    std::string name = lower_case(single_spaced(field));
    std::replace(name.begin(), name.end(), ' ', '_');
    header_.push_back(name);
  }
  rows_.erase(rows_.begin());
  if (rows_.empty()) {
    refuse_header("the file has a header and no rows");
  }
}

/// The row below the header, if it has no number but the unit 1, and no spreadsheet's error.
void TableFile::take_units() {
  const std::vector<std::string>& fields = rows_[0].fields;
  const auto is_data = [](const std::string& field) {
    return (field != "1" && number_in(field)) || field[0] == '#';
  };
  if (header_.empty() || rows_.size() < 2 || number_in(fields[0]) ||
      std::any_of(fields.begin(), fields.end(), is_data)) {
    return;
  }
  units_ = std::move(rows_[0]);
  rows_.erase(rows_.begin());
  passed_over_.push_back(text("the units in line ", units_.line));
  for (std::string& unit : units_.fields) {
    unit.erase(
        std::remove_if(unit.begin(), unit.end(), [](char c) { return std::strchr("()[]", c) != nullptr; }),
        unit.end());
    unit = lower_case(trim(unit));
  }
}

std::optional<std::size_t> TableFile::column(const std::string& name) const {
  const auto found = std::find(header_.begin(), header_.end(), name);
  if (std::count(found, header_.end(), name) > 1) {
    refuse_header("the column " + quote(name) + " stands twice");
  }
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
