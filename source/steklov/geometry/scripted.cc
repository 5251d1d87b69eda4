#include "steklov/geometry/scripted.h"

#include <set>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// The words, strings and signs of a script and of those that it includes. Comments are left out.
void add_tokens(const std::filesystem::path& script, std::set<std::filesystem::path>& seen,
                std::vector<std::string>& tokens) {
  std::error_code missing;
  if (!std::filesystem::is_regular_file(script, missing) ||
      lower_case(script.extension().string()) != ".geo" ||
      !seen.insert(std::filesystem::canonical(script)).second) {
    return;
  }
  const std::string content = rim::read_text(script);
  const auto is_letter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  for (std::size_t start = 0, end = 0; start < content.size(); start = end) {
    const auto past = [&](const std::string& mark, std::size_t from) {
      return std::min(content.find(mark, from), content.size()) + mark.size();
    };
    const std::string pair = content.substr(start, 2);
    if (pair == "//" || pair == "/*") {
      end = past(pair == "//" ? "\n" : "*/", start + 2);
    } else if (pair[0] == '"') {
      end = past("\"", start + 1);
      if (!tokens.empty() && (tokens.back() == "Include" || tokens.back() == "Merge")) {
        tokens.emplace_back(";");
        add_tokens(script.parent_path() / content.substr(start + 1, end - start - 2), seen, tokens);
      }
    } else {
      end = start + 1;
      while (is_letter(pair[0]) && end < content.size() && is_letter(content[end])) {
        ++end;
      }
      if (std::isspace(static_cast<unsigned char>(pair[0])) == 0) {
        tokens.push_back(content.substr(start, end - start));
      }
    }
  }
}

}  // namespace

bool script_reads(const std::filesystem::path& script, const std::string& name) {
  std::set<std::filesystem::path> seen;
  std::vector<std::string> tokens{";", ";"};
  add_tokens(script, seen, tokens);
  tokens.insert(tokens.end(), {";", ";"});
  bool has_default = false;
  bool is_assigned = false;
  bool is_used = false;
  for (std::size_t i = 2; i + 2 < tokens.size(); ++i) {
    if (tokens[i] != name) {
      continue;
    }
    if (tokens[i - 2] == "Exists") {
      has_default = true;
    } else if (tokens[i + 1] != "=" || tokens[i + 2] == "=") {
      is_used = true;
    } else if (tokens[i - 1] != "[" && tokens[i - 1] != ",") {  // those two begin an entry of DefineConstant
      is_assigned = true;
    }
  }
  return is_used && (has_default || !is_assigned);
}

}  // namespace steklov
