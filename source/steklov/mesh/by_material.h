#pragma once

#include <steklov/mesh/mesh.h>
#include <steklov/section.h>

#include <map>
#include <optional>

#include "steklov/base/text.h"

namespace steklov {

/// One formula for the whole domain, and others for named materials.
template <typename Formula>
class ByMaterial {
 public:
  ByMaterial(std::string general_key, std::string named_key)
      : general_key_(std::move(general_key)), named_key_(std::move(named_key)) {}

  void declare(const Section& section, const std::string& default_text,
               const std::string& general_documentation, const std::string& named_documentation) {
    section_ = section.path_of("");
    section.add_custom(general_key_, default_text, general_documentation,
                       [this](const std::string& formula) { general_.emplace(formula); });
    section.add_custom(named_key_, "", named_documentation, [this](const std::string& list) {
      named_.clear();
      for (const auto& [name, formula] : named_entries(list, "material: value")) {
        named_.emplace_back(name, Formula(formula));
      }
    });
  }

  void prepare(const Mesh& mesh) {
    by_id_.clear();
    try {
      for (const auto& [name, formula] : named_) {
        for (const unsigned id : mesh.find_material(name)) {
          if (!by_id_.emplace(id, &formula).second) {
            throw InputError(quote(name) + " has cells that an earlier entry covers");
          }
        }
      }
    } catch (const InputError& error) {
      throw ParameterError(section_ + named_key_, error.what());
    }
  }

  const Formula& of(unsigned material) const {
    const auto entry = by_id_.find(material);
    return entry == by_id_.end() ? *general_ : *entry->second;
  }
  std::string key_of(unsigned material) const {
    return section_ + (by_id_.count(material) > 0 ? named_key_ : general_key_);
  }
  bool has_named() const { return !named_.empty(); }
  const Formula& general() const { return *general_; }

 private:
  std::string section_;
  std::string general_key_;
  std::string named_key_;
  std::optional<Formula> general_;
  std::vector<std::pair<std::string, Formula>> named_;
  std::map<unsigned, const Formula*> by_id_;
};

}  // namespace steklov
