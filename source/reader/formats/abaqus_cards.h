#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace steklov {

/// One keyword line of an Abaqus file, with the data lines below it.
struct Card {
  struct Row {
    std::vector<std::string> fields;
    /// Whether the row ends in a comma, which may mean that the next row goes on with it.
    bool is_open = false;
    /// The row's place for messages: "line 7", or "nodes.inp, line 7" in an included file.
    std::string origin;
  };

  /// Empty if the option is not there, or has no value.
  std::string option(const std::string& name) const;

  /// The keyword and the options' names are spelled out, in lower case and without blanks.
  std::string keyword;
  std::map<std::string, std::string> options;
  std::string origin;
  std::vector<Row> rows;
};

/// Abaqus takes any beginning of a word that leaves no doubt. The word itself if it is no such beginning.
std::string spelled_out(const std::string& word, const std::set<std::string>& known);

/// The cards that describe the mesh, with includes in their place. Those that describe Abaqus's own analysis
/// are left out. Throws InputError for any other.
std::vector<Card> read_cards(const std::string& content, const std::filesystem::path& folder);

}  // namespace steklov
