#pragma once

#include <map>
#include <set>
#include <string>

namespace steklov {

/// The names of a mesh's materials, or of its boundary parts.
class PartNames {
 public:
  void add(const std::string& name, unsigned id) { ids_[name].insert(id); }

  /// `used` are the ids that the mesh has. The result is empty for an unknown name.
  std::set<unsigned> ids_of(const std::string& name, const std::set<unsigned>& used) const;
  /// The same, but it throws InputError for an unknown name; `kind` is for the message.
  std::set<unsigned> find(const std::string& name, const std::set<unsigned>& used,
                          const std::string& kind) const;
  /// The narrowest name, and a word rather than a number.
  std::string name_of(unsigned id) const;

 private:
  std::map<std::string, std::set<unsigned>> in_use(const std::set<unsigned>& used) const;

  std::map<std::string, std::set<unsigned>> ids_;
};

}  // namespace steklov
