#include "steklov/input/parameter_store.h"

#include <deal.II/base/parameter_handler.h>

#include <boost/algorithm/string/replace.hpp>
#include <fstream>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// Calls body(last name) with the handler inside the subsections of the key.
template <typename Body>
void at_key(dealii::ParameterHandler& handler, const std::string& key, const Body& body) {
  const std::vector<std::string> path = split(key, '/');
  std::for_each(path.begin(), path.end() - 1,
                [&](const std::string& name) { handler.enter_subsection(name); });
  body(path.back());
  std::for_each(path.begin(), path.end() - 1, [&](const std::string&) { handler.leave_subsection(); });
}

std::string section_of(const std::string& key) {
  return key.substr(0, key.rfind('/') + 1);
}

std::string table_cell(const std::string& content) {
  return boost::replace_all_copy(content, "|", "\\|");
}

}  // namespace

void ParameterStore::declare(const std::string& key, const std::string& default_text,
                             const std::string& documentation, Setter setter) {
  if (!entries_.emplace(key, Entry{default_text, documentation, std::move(setter), "", default_text})
           .second) {
    throw InputError("the parameter " + quote(key) + " is declared twice");
  }
  order_.push_back(key);
}

bool ParameterStore::declares(const std::vector<std::string>& path) const {
  const std::string start = lower_case(join(path, "/")) + "/";
  return std::any_of(order_.begin(), order_.end(),
                     [&](const std::string& key) { return (lower_case(key) + "/").rfind(start, 0) == 0; });
}

std::vector<std::string> ParameterStore::set_keys(const std::string& section) const {
  std::vector<std::string> keys;
  for (const std::string& key : order_) {
    if (key.rfind(section, 0) == 0 && is_set(key)) {
      keys.push_back(key.substr(section.size()));
    }
  }
  return keys;
}

std::vector<std::string> ParameterStore::children(const std::string& section, bool keys) const {
  std::vector<std::string> names;
  for (const std::string& key : order_) {
    const std::size_t end = key.find('/', section.size());
    if (key.rfind(section, 0) == 0 && keys == (end == std::string::npos)) {
      names.push_back(key.substr(section.size(), end - section.size()));
    }
  }
  return names;
}

void ParameterStore::reject(const Assignment& assignment, const std::string& section,
                            std::size_t level) const {
  const std::string& name = assignment.path[level];
  const bool is_key = level + 1 == assignment.path.size() && !assignment.opens_subsection;
  std::string message = assignment.origin + ": unknown " + (is_key ? "key " : "subsection ") + quote(name) +
                        (section.empty() ? "" : " in " + section.substr(0, section.size() - 1));
  // The right name in the wrong place is a better guess than a similar name here.
  for (const std::string& key : order_) {
    if (("/" + lower_case(key) + "=").find("/" + lower_case(name) + (is_key ? "=" : "/")) !=
        std::string::npos) {
      throw InputError(message + "; did you mean " + quote(is_key ? key : section_of(key)) + "?");
    }
  }
  std::vector<std::string> candidates;
  for (const std::string& child : children(section, is_key)) {
    if (std::find(candidates.begin(), candidates.end(), child) == candidates.end()) {
      candidates.push_back(child);
    }
  }
  if (const auto nearest = likely_meant(name, candidates)) {
    throw InputError(message + "; did you mean " + quote(candidates[*nearest]) + "?");
  }
  std::vector<std::string> everywhere;
  for (const std::string& key : order_) {
    everywhere.push_back(key.substr(section_of(key).size()));
  }
  if (const auto nearest = likely_meant(name, everywhere); nearest && is_key) {
    throw InputError(message + "; did you mean " + quote(order_[*nearest]) + "?");
  }
  if (!candidates.empty()) {
    message += text("; the ", is_key ? "keys" : "subsections", " here are: ", join(candidates));
  }
  throw InputError(message);
}

std::string ParameterStore::resolve(const Assignment& assignment) const {
  std::string resolved;
  for (std::size_t level = 0; level < assignment.path.size(); ++level) {
    const bool is_key = level + 1 == assignment.path.size() && !assignment.opens_subsection;
    const std::vector<std::string> names = children(resolved, is_key);
    const std::string wanted = lower_case(assignment.path[level]);
    const auto match = std::find_if(names.begin(), names.end(), [&](const std::string& name) {
      return name.size() == wanted.size() && lower_case(name) == wanted;
    });
    if (match == names.end()) {
      reject(assignment, resolved, level);
    }
    resolved += *match + (is_key ? "" : "/");
  }
  return resolved;
}

void ParameterStore::apply(const std::vector<Assignment>& assignments) {
  for (const Assignment& assignment : assignments) {
    const std::string key = resolve(assignment);
    if (assignment.opens_subsection) {
      continue;
    }
    Entry& entry = entries_.at(key);
    if (!entry.origin.empty() && !assignment.is_override) {
      warnings_.push_back(text(key, " is set twice, at ", entry.origin, " and at ", assignment.origin,
                               "; the later one counts"));
    }
    entry.origin = assignment.origin;
    try {
      entry.value = entry.setter(assignment.value, assignment.folder);
    } catch (const InputError& error) {
      throw InputError(locate(ParameterError(key, error.what())));
    }
  }
}

void ParameterStore::record(const std::string& key, const std::string& chosen) {
  if (!is_set(key) || lower_case(value(key)) == "automatic") {
    entries_.at(key).value = chosen;
  }
}

std::string ParameterStore::locate(const ParameterError& error) const {
  const auto entry = entries_.find(error.key());
  const bool is_known = entry != entries_.end() && !entry->second.origin.empty();
  return (is_known ? entry->second.origin + ": " : "") + error.what();
}

std::string ParameterStore::fingerprint_of_values() const {
  std::string all;
  for (const auto& [key, entry] : entries_) {
    all += entry.files ? "" : key + "=" + entry.value + "\n";
  }
  return fingerprint_of(all);
}

std::vector<std::filesystem::path> ParameterStore::files() const {
  std::vector<std::filesystem::path> found;
  for (const auto& [key, entry] : entries_) {
    for (const std::filesystem::path& path :
         entry.files ? entry.files() : std::vector<std::filesystem::path>()) {
      if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored)) {
        found.push_back(path);
      }
    }
  }
  return found;
}

std::string ParameterStore::fingerprint_of_files() const {
  std::vector<std::string> each;
  for (const std::filesystem::path& file : files()) {
    std::ostringstream bytes;  // rim::read_bytes would refuse a plugin's compressed data
    bytes << std::ifstream(file, std::ios::binary).rdbuf();
    each.push_back(fingerprint_of(bytes.str()));
  }
  return join(each);
}

std::string ParameterStore::as_prm(bool with_documentation) const {
  using Handler = dealii::ParameterHandler;
  // Made only here, since filling it takes as long as a small solve.
  Handler handler;
  for (const std::string& key : order_) {
    const Entry& entry = entries_.at(key);
    at_key(handler, key, [&](const std::string& name) {
      handler.declare_entry(name, entry.default_text, dealii::Patterns::Anything(), entry.documentation);
      if (is_set(key) || !has_default_value(key)) {
        handler.set(name, boost::replace_all_copy(entry.value, "#", "\\#"));
      }
    });
  }
  std::ostringstream out;
  handler.print_parameters(
      out, (with_documentation ? Handler::PRM : Handler::ShortPRM) | Handler::KeepDeclarationOrder);
  return out.str();
}

std::string ParameterStore::as_markdown() const {
  std::vector<std::string> sections;
  for (const std::string& key : order_) {
    if (std::find(sections.begin(), sections.end(), section_of(key)) == sections.end()) {
      sections.push_back(section_of(key));
    }
  }
  std::ostringstream out;
  out << "# Parameter reference\n\nWritten by `steklov --print-reference`. "
         "[Parameter files](parameter-files.md) has the syntax.\n";
  for (const std::string& section : sections) {
    out << "\n## " << (section.empty() ? "Top level" : section.substr(0, section.size() - 1))
        << "\n\n| key | default | meaning |\n| --- | --- | --- |\n";
    for (const std::string& name : children(section, true)) {
      const Entry& entry = entries_.at(section + name);
      out << "| `" << name << "` | "
          << (entry.default_text.empty() ? "" : "`" + table_cell(entry.default_text) + "`") << " | "
          << table_cell(entry.documentation) << " |\n";
    }
  }
  return out.str();
}

}  // namespace steklov
