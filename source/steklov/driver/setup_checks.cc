// The combinations of parameters that are refused before there is a mesh.
#include <regex>

#include "steklov/driver/setup.h"
#include "steklov/study/domain_kinds.h"

namespace steklov {
namespace {

/// The section of a revolved domain has only x and y, so z would be 0.
void refuse_third_coordinate(const ParameterStore& store) {
  const std::regex name_of_part(R"((^|\|)[^:|?]*:)");
  const std::regex coordinate(R"(\bz\b)");
  for (const char* key : {"Medium/Refractive index", "Medium/Materials", "Medium/Coefficient",
                          "Medium/Material coefficients", "Boundary/Weight", "Boundary/Robin"}) {
    if (store.is_set(key) &&
        std::regex_search(std::regex_replace(store.value(key), name_of_part, " "), coordinate)) {
      throw ParameterError(key, "on a revolved domain x is the radius and y the height, and there is no z");
    }
  }
}

}  // namespace

Task Setup::task() const {
  const bool detects = !detection.data_file.empty();
  if (detects && !recovery.eigenvalues_file.empty()) {
    throw ParameterError(
        "Recovery/Eigenvalues file",
        "with Detection/Data file a fit takes the detected eigenvalues; leave one of the two files out");
  }
  const bool only_recovers = !recovery.unknowns.empty() && !detects;
  std::pair<Task, std::string> found{Task::eigenvalues, ""};
  for (const auto& [is_used, task, key] :
       {std::tuple(!sweep.parameter.empty(), Task::sweep, "Sweep/Parameter"),
        {source.data.has_value(), Task::source, "Source/Neumann data"},
        {scattering.directions > 0, Task::scattering, "Scattering/Directions"},
        {detects, Task::inverse, "Detection/Data file"},
        {only_recovers, Task::inverse, "Recovery/Unknowns"}}) {
    if (is_used && found.first != Task::eigenvalues) {
      throw ParameterError(
          key, "this is another kind of run than " + found.second + "; make two runs, or leave one out");
    }
    if (is_used) {
      found = {task, key};
    }
  }
  return found.first;
}

void Setup::check() const {
  if (!detection.data_file.empty()) {
    require_plain_domain(settings);
  }
  // Moduli without their equation would give the eigenvalues of another problem.
  const std::string& model = store.value("Equation/Model");
  for (const std::string& key : store.set_keys("Equation/")) {
    if (!store.is_set("Equation/Model") && !store.has_default_value("Equation/" + key)) {
      throw ParameterError("Equation/" + key,
                           "this has no effect on the default equation, " + model + "; set Equation/Model");
    }
  }
  if (task() == Task::inverse && detection.data_file.empty() && recovery.eigenvalues_file.empty()) {
    throw ParameterError("Recovery/Unknowns", "a fit needs Recovery/Eigenvalues file or Detection/Data file");
  }
  if (recovery.unknowns.empty() && !recovery.eigenvalues_file.empty()) {
    throw ParameterError("Recovery/Eigenvalues file", "a fit needs Recovery/Unknowns");
  }
  if (scattering.directions == 0 && (scattering.noise > 0 || !scattering.wavenumbers.empty() ||
                                     scattering.source_radius > 0 || scattering.receiver_radius > 0)) {
    throw ParameterError("Scattering/" + store.set_keys("Scattering/").back(),
                         "a simulation needs Scattering/Directions");
  }
  for (const std::string& name : differentiated) {
    const bool serves_a_study = constants.enters(name, "sweep") || constants.enters(name, "recovery");
    if (const auto objection = constants.objection_to_varying(name); objection && !serves_a_study) {
      throw ParameterError("Output/Derivatives", *objection);
    }
  }
  if (domain.is_revolved) {
    refuse_third_coordinate(store);
  }
  if (host.index && !store.has_default_value("Medium/Materials")) {
    throw ParameterError("Medium/Materials",
                         "a function gives n everywhere, so no material can have its own");
  }
}

}  // namespace steklov
