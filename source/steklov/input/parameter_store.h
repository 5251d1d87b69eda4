#pragma once

#include <steklov/section.h>

#include <iosfwd>
#include <map>
#include <memory>
#include <optional>

#include "steklov/input/assignments.h"

namespace steklov {

/// The declared parameters and their values, which a deal.II ParameterHandler prints. It adds what that class
/// lacks: any letter case, suggestions, and the line that set each value.
class ParameterStore {
 public:
  ParameterStore() = default;
  ParameterStore(const ParameterStore&) = delete;
  ParameterStore& operator=(const ParameterStore&) = delete;

  Section root() { return {*this, ""}; }

  /// Stores a value, given the folder for relative paths, and returns it as it should be saved.
  using Setter = std::function<std::string(const std::string&, const std::filesystem::path&)>;
  void declare(const std::string& key, const std::string& default_text, const std::string& documentation,
               Setter setter);
  /// Tells the store which files the value of a key names.
  using FileList = std::function<std::vector<std::filesystem::path>()>;
  void declare_files(const std::string& key, FileList files) { entries_.at(key).files = std::move(files); }

  /// Throws InputError with the origin of the first bad assignment.
  void apply(const std::vector<Assignment>& assignments);
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// The error's message, after the file and line that set its parameter.
  std::string locate(const ParameterError& error) const;
  bool is_set(const std::string& key) const { return !entries_.at(key).origin.empty(); }

  /// Gives a key that is not set, or is `automatic`, the value that the program has chosen, for the saved
  /// file.
  void record(const std::string& key, const std::string& chosen);

  /// The value as it would be saved.
  const std::string& value(const std::string& key) const { return entries_.at(key).value; }
  bool has_default_value(const std::string& key) const { return value(key) == entries_.at(key).default_text; }
  /// Whether there is such a key or subsection, in any letter case.
  bool declares(const std::vector<std::string>& path) const;
  /// The keys or the subsections directly in a section.
  std::vector<std::string> children(const std::string& section, bool keys) const;
  /// The keys that are set in a section, such as "Search/", without its path.
  std::vector<std::string> set_keys(const std::string& section) const;

  /// The two fingerprints stand for all values but the paths, and for the contents of the files that the
  /// paths name.
  std::string fingerprint_of_values() const;
  std::string fingerprint_of_files() const;
  std::vector<std::filesystem::path> files() const;

  /// A .prm file with every value.
  std::string as_prm(bool with_documentation) const;
  /// The parameter reference, in Markdown.
  std::string as_markdown() const;

 private:
  struct Entry {
    std::string default_text;
    std::string documentation;
    Setter setter;
    std::string origin;
    std::string value;
    FileList files{};
  };

  /// The declared spelling of the assignment's path.
  std::string resolve(const Assignment& assignment) const;
  [[noreturn]] void reject(const Assignment& assignment, const std::string& section, std::size_t level) const;

  std::map<std::string, Entry> entries_;
  std::vector<std::string> order_;
  std::vector<std::string> warnings_;
};

/// A whole number in a range. Throws InputError.
unsigned parse_count(const std::string& word, unsigned least, unsigned most);
/// A number from 0 up, or nothing for the word `automatic`. Throws InputError.
std::optional<double> parse_size_or_automatic(const std::string& word);

}  // namespace steklov
