#include "steklov/mesh/part_names.h"

#include <steklov/error.h>

#include <algorithm>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// Some formats keep no letter case, and some no spaces.
std::string loosely(const std::string& name) {
  std::string loose = lower_case(name);
  std::replace(loose.begin(), loose.end(), '_', ' ');
  return loose;
}

}  // namespace

std::set<unsigned> PartNames::find(const std::string& name, const std::set<unsigned>& used,
                                   const std::string& kind) const {
  const bool has_numbers = std::any_of(ids_.begin(), ids_.end(),
                                       [](const auto& entry) { return rim::parse_integer(entry.first); });
  std::map<std::string, std::set<unsigned>> known;
  for (const unsigned id : used) {
    if (!has_numbers) {
      known[std::to_string(id)].insert(id);
    }
    for (const auto& [label, ids] : ids_) {
      if (ids.count(id) > 0) {
        known[label].insert(id);
      }
    }
  }
  if (known.count(name) > 0) {
    return known[name];
  }
  std::vector<std::string> labels;
  std::vector<std::string> spelled_otherwise;
  for (const auto& entry : known) {
    labels.push_back(entry.first);
    if (loosely(entry.first) == loosely(name)) {
      spelled_otherwise.push_back(entry.first);
    }
  }
  if (spelled_otherwise.size() == 1) {
    return known[spelled_otherwise[0]];
  }
  throw InputError("the mesh has no " + kind + " " + quote(name) +
                   "; it has: " + (labels.empty() ? "none with a name" : join(labels)));
}

std::string PartNames::name_of(unsigned id) const {
  std::string best = ids_.empty() ? std::to_string(id) : "unnamed";
  std::pair<std::size_t, bool> best_rank{std::string::npos, true};
  for (const auto& [label, ids] : ids_) {
    const std::pair rank{ids.size(), rim::parse_integer(label).has_value()};
    if (ids.count(id) > 0 && rank < best_rank) {
      best = label;
      best_rank = rank;
    }
  }
  return best;
}

}  // namespace steklov
