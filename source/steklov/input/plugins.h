#pragma once

#include <steklov/plugin.h>

#include <map>

namespace steklov {

struct PluginInstance {
  std::string description;
  std::shared_ptr<Plugin> plugin;
};
using PluginInstances = std::map<std::string, PluginInstance>;

/// A new instance of every registered plugin of a kind, by name.
PluginInstances instantiate_plugins(std::type_index kind);
void declare_plugins(const PluginInstances& instances, const Section& section);

/// Declares a key that picks one plugin of a kind, and the parameters of them all.
void declare_plugin_choice(std::type_index kind, const Section& section, const std::string& key,
                           const std::string& default_name, const std::string& documentation,
                           const std::function<void(const std::shared_ptr<Plugin>&)>& choose);

template <typename Kind>
void declare_plugin_choice(const Section& section, const std::string& key, std::shared_ptr<Kind>& chosen,
                           const std::string& default_name, const std::string& documentation) {
  declare_plugin_choice(typeid(Kind), section, key, default_name, documentation,
                        [&chosen](const auto& plugin) { chosen = std::static_pointer_cast<Kind>(plugin); });
}

/// Loads a shared library, which registers its plugins. Throws InputError with the loader's reason.
void load_plugin_library(const std::filesystem::path& library);

}  // namespace steklov
