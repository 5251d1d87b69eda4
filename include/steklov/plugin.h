#pragma once

#include <steklov/section.h>

#include <memory>
#include <typeindex>

namespace steklov {

/// The base of geometries, media, equations, estimators, markers, hp choices and outputs.
class Plugin {
 public:
  virtual ~Plugin() = default;

  /// Declares the plugin's parameters.
  virtual void declare(const Section& /*section*/) {}
  /// By default they stand in a subsection named after the plugin, with a capital first letter.
  virtual bool has_own_subsection() const { return true; }
};

/// Adds a plugin to those that a parameter file can name. Prefer `Registration`.
void register_plugin(std::type_index kind, const std::string& name, const std::string& description,
                     std::function<std::shared_ptr<Plugin>()> factory);

/// Registers `Model` under a name when its library is loaded:
///   const Registration<Geometry, Star> registration("star", "A star with five points.");
template <typename Kind, typename Model>
struct Registration {
  Registration(const char* name, const char* description) {
    register_plugin(typeid(Kind), name, description,
                    [] { return std::shared_ptr<Kind>(std::make_shared<Model>()); });
  }
};

}  // namespace steklov
