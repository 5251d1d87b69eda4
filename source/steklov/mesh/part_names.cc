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

std::map<std::string, std::set<unsigned>> PartNames::in_use(const std::set<unsigned>& used) const {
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
  return known;
}

std::set<unsigned> PartNames::ids_of(const std::string& name, const std::set<unsigned>& used) const {
  std::map<std::string, std::set<unsigned>> known = in_use(used);
  if (known.count(name) > 0) {
    return known[name];
  }
  const auto is_alike = [&](const auto& entry) { return loosely(entry.first) == loosely(name); };
  return std::count_if(known.begin(), known.end(), is_alike) == 1
             ? std::find_if(known.begin(), known.end(), is_alike)->second
             : std::set<unsigned>();
}

std::set<unsigned> PartNames::find(const std::string& name, const std::set<unsigned>& used,
                                   const std::string& kind) const {
  if (std::set<unsigned> ids = ids_of(name, used); !ids.empty()) {
    return ids;
  }
  std::vector<std::string> labels;
  for (const auto& entry : in_use(used)) {
    labels.push_back(entry.first);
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
