#include "steklov/driver/statement.h"

#include <algorithm>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// A section's own keys that differ from their defaults, and all those of the plugin that it has chosen.
void add_settings_of(const ParameterStore& store, const std::string& section, const std::string& chosen,
                     Json& settings) {
  for (const std::string& name : store.children(section, true)) {
    if (name != "Model" && name != "Wavenumber" && !store.has_default_value(section + name)) {
      settings[section + name] = store.value(section + name);
    }
  }
  const std::vector<std::string> plugins = store.children(section, false);
  const auto plugin = std::find_if(plugins.begin(), plugins.end(), [&](const std::string& name) {
    return lower_case(name) == lower_case(chosen);
  });
  if (plugin == plugins.end()) {
    return;
  }
  const std::string path = section + *plugin + "/";
  for (const std::string& name : store.children(path, true)) {
    if (!store.value(path + name).empty()) {
      settings[path + name] = store.value(path + name);
    }
  }
}

/// A value as the user has typed it, but on one line and of modest length.
std::string in_brief(const std::string& value) {
  constexpr std::size_t most = 60;
  const std::string line = single_spaced(value);
  const bool is_plain =
      line.size() <= most && std::none_of(line.begin(), line.end(), [](unsigned char c) { return c < ' '; });
  return is_plain ? line : quote(line);
}

/// The settings of a section as " (key: value, …)", but for those that the sentence words by itself.
std::string details_of(const Json& settings, const std::string& section,
                       const std::set<std::string>& worded = {}) {
  std::vector<std::string> details;
  for (const auto& entry : settings.items()) {
    const std::string& key = entry.key();
    const std::string name = key.substr(key.rfind('/') + 1);
    if (key.rfind(section, 0) == 0 && worded.count(name) == 0 &&
        !(name == "Core radius" && entry.value() == "0") && entry.value() != "automatic") {
      const std::string value = entry.value();
      details.push_back(
          name + " = " +
          in_brief(name == "File name" ? std::filesystem::path(value).filename().string() : value));
    }
  }
  return details.empty() ? "" : " (" + join(details, "; ") + ")";
}

std::string medium_in_words(const Setup& setup, const Json& statement) {
  const Json& settings = statement["settings"];
  const std::string wavenumber = settings.value("Scattering/Wavenumbers", shortest(setup.problem.wavenumber));
  const bool has_n =
      !setup.is_tank() && (setup.problem.wavenumber != 0 || setup.settings.task != Task::eigenvalues);
  std::string index =
      settings.value("Medium/Refractive index", "from the medium " + setup.store.value("Medium/Model"));
  if (!setup.detection.data_file.empty() && setup.recovery.unknowns.empty()) {
    index = "unknown";
  }
  const bool may_be_overruled =
      !setup.detection.data_file.empty() && !setup.store.is_set("Medium/Wavenumber");
  return "k = " + in_brief(wavenumber) + (may_be_overruled ? " unless the data state it" : "") +
         (has_n ? ", n = " + in_brief(index) : ", so n has no effect") +
         details_of(settings, "Medium/", {"Refractive index"});
}

}  // namespace

void print_statement(std::ostream& out, const Setup& setup) {
  const Json statement = statement_of(setup);
  const Json& settings = statement["settings"];
  std::string domain = (setup.host.geometry ? "" : "the ") + in_brief(statement["geometry"]) +
                       details_of(settings, "Geometry/", {"Revolved", "Exterior", "Relative mesh size"});
  for (const auto& kind : setup.settings.domain_kinds) {
    domain = kind->describe(domain);
  }
  out << "Equation: " << in_brief(statement["equation"]) << details_of(settings, "Equation/")
      << ". Domain: " << domain << ". Medium: " << medium_in_words(setup, statement) << ".\n";
  if (const std::string conditions = details_of(settings, "Boundary/"); !conditions.empty()) {
    out << "Boundary: Steklov" << conditions << ".\n";
  }
  if (settings.contains("Constants")) {
    out << "Constants: " << in_brief(settings["Constants"]) << ".\n";
  }
  if (setup.settings.task == Task::sweep) {
    out << "Swept: " << in_brief(setup.sweep.parameter) << ".\n";
  }
  out << std::endl;
}

void print_mode(std::ostream& out, Mode mode) {
  if (mode == Mode::experiment) {
    out << "This is an experiment: the values are those of the discrete problem, not of the continuous "
           "one.\n";
  }
}

Json statement_of(const Setup& setup) {
  const ParameterStore& store = setup.store;
  const std::string geometry = setup.host.geometry ? "a mesh from Python" : store.value("Geometry/Model");
  Json settings = Json::object();
  if (!store.value("Constants").empty()) {
    settings["Constants"] = store.value("Constants");
  }
  add_settings_of(store, "Geometry/", geometry, settings);
  add_settings_of(store, "Equation/", store.value("Equation/Model"), settings);
  add_settings_of(store, "Medium/", store.value("Medium/Model"), settings);
  if (setup.host.index) {
    settings["Medium/Refractive index"] = "a function from Python";
  } else if (lower_case(store.value("Medium/Model")) == "formulas") {
    settings["Medium/Refractive index"] = store.value("Medium/Refractive index");
  }
  for (const char* section : {"Boundary/", "Tank/"}) {
    add_settings_of(store, section, "", settings);
  }
  if (setup.source.data) {
    settings["Source/Neumann data"] = store.value("Source/Neumann data");
  }
  if (!setup.scattering.wavenumbers.empty()) {
    settings["Scattering/Wavenumbers"] = store.value("Scattering/Wavenumbers");
  }
  return {{"equation", store.value("Equation/Model")},
          {"wavenumber", setup.problem.wavenumber},
          {"geometry", geometry},
          {"medium", store.value("Medium/Model")},
          {"settings", settings}};
}

}  // namespace steklov
