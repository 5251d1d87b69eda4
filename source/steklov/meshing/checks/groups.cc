#include "steklov/meshing/checks/groups.h"

#include <algorithm>

#include "steklov/base/text.h"

namespace steklov {

LabelsByName name_labels(const Labels& labels, const std::set<unsigned>& used, const std::string& kind,
                         std::vector<std::string>& warnings) {
  LabelsByName by_name;
  LabelsByName by_number;
  for (const unsigned label : used) {
    const Groups& groups = labels.groups()[label];
    for (const GroupName& group : groups) {
      (group.is_number ? by_number : by_name)[group.word].insert(label);
    }
    if (std::none_of(groups.begin(), groups.end(), [](const GroupName& group) { return group.is_number; })) {
      by_number["0"].insert(label);
    }
  }
  by_number.erase(inner_mark.word);
  for (const auto& [number, members] : by_number) {
    if (by_name.emplace(number, members).first->second != members) {
      warnings.push_back(text("one ", kind, " is named ", quote(number), " and another has the number ",
                              number, "; the name counts. Rename it to end the clash"));
    }
  }
  return by_name;
}

std::string list_names(const LabelsByName& names) {
  constexpr std::size_t most = 16;
  std::map<std::set<unsigned>, std::vector<std::string>> synonyms;
  for (const auto& [word, labels] : names) {
    synonyms[labels].push_back(rim::parse_integer(word) ? word : quote(word));
  }
  std::vector<std::string> entries;
  entries.reserve(synonyms.size());
  for (const auto& entry : synonyms) {
    entries.push_back(join(entry.second, " = "));
  }
  std::sort(entries.begin(), entries.end());
  if (entries.size() > most) {
    entries.resize(most);
    entries.push_back(text("and ", synonyms.size() - most, " more"));
  }
  return join(entries);
}

}  // namespace steklov
