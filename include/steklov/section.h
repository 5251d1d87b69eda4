#pragma once

#include <steklov/error.h>

#include <filesystem>
#include <functional>
#include <limits>
#include <string>
#include <utility>
#include <vector>

namespace steklov {

class ParameterStore;

/// One subsection of the parameter file. `add` declares a key and binds it to a variable, which must outlive
/// the reading of the file. The variable's present value is the default.
class Section {
 public:
  /// Checks and stores a value. Throws InputError with the cause alone.
  using Parser = std::function<void(const std::string&)>;

  Section(ParameterStore& store, std::string path) : store_(&store), path_(std::move(path)) {}

  Section subsection(const std::string& name) const;
  /// The full path of a key, as `ParameterError` takes it.
  std::string path_of(const std::string& key) const { return path_ + key; }

  void add(const std::string& key, bool& value, const std::string& documentation) const;
  void add(const std::string& key, unsigned& value, const std::string& documentation, unsigned least = 0,
           unsigned most = std::numeric_limits<int>::max()) const;
  void add(const std::string& key, double& value, const std::string& documentation, double least = -1e100,
           double most = 1e100) const;
  /// A relative path starts from the folder of the file that sets it.
  void add(const std::string& key, std::filesystem::path& value, const std::string& documentation) const;
  void add(const std::string& key, std::vector<std::filesystem::path>& values,
           const std::string& documentation) const;
  /// Declares a list of names, separated by commas.
  void add(const std::string& key, std::vector<std::string>& values, const std::string& documentation) const;
  /// Declares a key with a syntax of your own. `parser` is called at once with the default.
  void add_custom(const std::string& key, const std::string& default_text, const std::string& documentation,
                  const Parser& parser) const;
  /// Declares a key that takes one of several words, in any letter case. `choose` receives it as spelled in
  /// `choices`.
  void add_choice(const std::string& key, const std::string& default_choice,
                  const std::vector<std::string>& choices, const std::string& documentation,
                  const Parser& choose) const;

  /// Declares a key that takes one of several words that stand for values; the first is the default.
  template <typename Value>
  void add_choice(const std::string& key, Value& value,
                  const std::vector<std::pair<std::string, Value>>& choices,
                  const std::string& documentation) const {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto& choice : choices) {
      words.push_back(choice.first);
    }
    add_choice(key, words.front(), words, documentation, [&value, choices](const std::string& word) {
      for (const auto& choice : choices) {
        if (choice.first == word) {
          value = choice.second;
        }
      }
    });
  }

 private:
  ParameterStore* store_;
  std::string path_;
};

/// Parses finite numbers, or formulas in the constants, separated by commas. Throws InputError.
std::vector<double> parse_numbers(const std::string& text);

}  // namespace steklov
