#include "steklov/input/assignments.h"

#include <steklov/error.h>

#include "steklov/base/text.h"
#include "steklov/input/tree_formats.h"

namespace steklov {
namespace {

/// Cuts off the comment. "\#" stands for the character.
std::string without_comment(const std::string& line) {
  std::string kept;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i) {
    i += line.compare(i, 2, "\\#") == 0 ? 1 : 0;
    kept += line[i];
  }
  return std::string(trim(kept));
}

class Reader {
 public:
  void read(const std::filesystem::path& file, int depth) {
    const std::string content = rim::read_text(file);
    // No line of a .prm file begins with these, so a pipe needs no extension.
    const std::string_view first = trim(content).substr(0, 1);
    const std::string extension = lower_case(file.extension().string());
    const bool is_json = first == "{" || (extension == ".json" && first != "<");
    if (is_json || first == "<" || extension == ".xml") {
      const auto parse = is_json ? parse_json_parameters : parse_xml_parameters;
      for (Assignment& entry : parse(content, file)) {
        if (!open_.empty()) {
          entry.path.insert(entry.path.begin(), open_.back().path.begin(), open_.back().path.end());
        }
        assignments.push_back(std::move(entry));
      }
      return;
    }
    std::istringstream lines(content);
    const std::size_t outer_sections = open_.size();
    std::string line;
    for (int number = 1; std::getline(lines, line); ++number) {
      const std::string origin = file.string() + ":" + std::to_string(number);
      std::string statement = without_comment(line);
      while (!statement.empty() && statement.back() == '\\' && std::getline(lines, line)) {
        statement.pop_back();
        statement += without_comment(line);
        ++number;
      }
      if (!statement.empty()) {
        interpret(statement, {{}, "", origin, file.parent_path()}, depth);
      }
    }
    if (open_.size() > outer_sections) {
      throw InputError(open_.back().origin + ": the subsection " + quote(open_.back().path.back()) +
                       " is never closed: 'end' is missing");
    }
  }

  std::vector<Assignment> assignments;

 private:
  void interpret(const std::string& statement, Assignment entry, int depth) {
    const std::string command = lower_case(statement.substr(0, statement.find(' ')));
    const std::string_view rest = trim(std::string_view(statement).substr(command.size()));
    const std::size_t equals = rest.find('=');
    entry.path = open_.empty() ? std::vector<std::string>() : open_.back().path;
    if (command == "set" && equals != std::string_view::npos) {
      entry.path.push_back(single_spaced(rest.substr(0, equals)));
      entry.value = trim(rest.substr(equals + 1));
      assignments.push_back(entry);
    } else if (command == "subsection" && !rest.empty()) {
      entry.path.push_back(single_spaced(rest));
      entry.opens_subsection = true;
      assignments.push_back(entry);
      open_.push_back(entry);
    } else if (command == "end" && rest.empty()) {
      if (open_.empty()) {
        throw InputError(entry.origin + ": this 'end' closes no subsection");
      }
      open_.pop_back();
    } else if (command == "include" && !rest.empty()) {
      include(entry.folder / rest, entry.origin, depth);
    } else {
      throw InputError(entry.origin + ": cannot read " + quote(statement) +
                       ": expected 'set Key = value', 'subsection Name', 'end' or 'include file'");
    }
  }

  void include(const std::filesystem::path& file, const std::string& origin, int depth) {
    constexpr int deepest = 16;
    std::error_code error;
    if (depth == deepest) {
      throw InputError(origin + ": the includes go round in a circle");
    }
    if (!std::filesystem::exists(file, error)) {
      throw InputError(origin + ": the included file " + file.string() + " does not exist");
    }
    read(file, depth + 1);
  }

  std::vector<Assignment> open_;
};

}  // namespace

std::vector<Assignment> read_assignments(const std::filesystem::path& file) {
  Reader reader;
  reader.read(file, 0);
  return reader.assignments;
}

Assignment parse_override(const std::string& argument) {
  const std::string typed = rim::normalize_text(argument);
  const std::size_t equals = typed.find('=');
  Assignment entry{{}, "", "--set " + quote(typed), {}, true};
  if (equals == std::string::npos || trim(typed.substr(0, equals)).empty() ||
      typed.find('\n') != std::string::npos) {
    throw InputError(entry.origin + ": expected 'Section/Key=value'");
  }
  for (const std::string& name : split(typed.substr(0, equals), '/')) {
    entry.path.push_back(single_spaced(name));
  }
  entry.value = trim(std::string_view(typed).substr(equals + 1));
  return entry;
}

}  // namespace steklov
