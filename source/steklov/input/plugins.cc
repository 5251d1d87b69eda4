#include "steklov/input/plugins.h"

#include <dlfcn.h>

#include <cctype>

#include "steklov/base/text.h"

namespace steklov {
namespace {

struct Registered {
  std::string description;
  std::function<std::shared_ptr<Plugin>()> factory;
};

struct Registry {
  std::map<std::type_index, std::map<std::string, Registered>> kinds;
  std::size_t count = 0;
  /// Registration runs while a library loads, where nothing may be thrown.
  std::string clash;
};

Registry& registry() {
  static Registry instance;
  return instance;
}

}  // namespace

void register_plugin(std::type_index kind, const std::string& name, const std::string& description,
                     std::function<std::shared_ptr<Plugin>()> factory) {
  ++registry().count;
  if (!registry().kinds[kind].emplace(name, Registered{description, std::move(factory)}).second) {
    registry().clash = name;
  }
}

PluginInstances instantiate_plugins(std::type_index kind) {
  if (!registry().clash.empty()) {
    throw InputError("two plugins of one kind are named " + quote(registry().clash));
  }
  PluginInstances instances;
  for (const auto& [name, entry] : registry().kinds[kind]) {
    instances[name] = {entry.description, entry.factory()};
  }
  return instances;
}

void declare_plugins(const PluginInstances& instances, const Section& section) {
  for (const auto& [name, instance] : instances) {
    std::string title = name;
    title[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(title[0])));
    instance.plugin->declare(instance.plugin->has_own_subsection() ? section.subsection(title) : section);
  }
}

void declare_plugin_choice(std::type_index kind, const Section& section, const std::string& key,
                           const std::string& default_name, const std::string& documentation,
                           const std::function<void(const std::shared_ptr<Plugin>&)>& choose) {
  const PluginInstances instances = instantiate_plugins(kind);
  std::vector<std::string> names;
  std::string descriptions;
  for (const auto& [name, instance] : instances) {
    names.push_back(name);
    descriptions += " `" + name + "`: " + instance.description;
  }
  section.add_choice(key, default_name, names, documentation + descriptions,
                     [instances, choose](const std::string& name) { choose(instances.at(name).plugin); });
  declare_plugins(instances, section);
}

void load_plugin_library(const std::filesystem::path& library) {
  if (dlopen(library.c_str(), RTLD_NOW | RTLD_NOLOAD) != nullptr) {
    return;
  }
  const std::size_t before = registry().count;
  if (dlopen(library.c_str(), RTLD_NOW) == nullptr) {
    throw InputError(std::string("the plugin does not load: ") + dlerror());
  }
  if (registry().count == before) {
    throw InputError(library.string() + " loads, but registers no plugin");
  }
  if (!registry().clash.empty()) {
    throw InputError(library.string() + " registers the name " + quote(registry().clash) +
                     ", which is taken");
  }
}

}  // namespace steklov
