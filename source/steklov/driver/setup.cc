#include "steklov/driver/setup.h"

#include "steklov/base/processes.h"
#include "steklov/driver/statement.h"
#include "steklov/driver/stored_parameters.h"
#include "steklov/geometry/scripted.h"
#include "steklov/output/results_file.h"
#include "steklov/output/sign.h"
#include "steklov/study/domain_kinds.h"

namespace steklov {

Setup::Setup(std::vector<Assignment> given, Host caller)
    : assignments(migrated(std::move(given))), host(std::move(caller)) {
  declare_parameters();
  constants.apply(assignments, store);
  if (wants_derivatives) {
    for (const Constants::Entry& constant : constants.entries()) {
      differentiated.push_back(constant.name);
    }
  }
  if (host.geometry) {
    geometry = host.geometry;
  }
  if (host.index) {
    problem.medium = vectorized_medium(host.index, problem.medium);
  }
  try {
    share_constants();
    adopt_tank();
    adopt_search();
    complete_settings();
    check_settings(settings, problem, needs(), Communicator::world().size());
    check();
  } catch (const ParameterError& error) {
    throw InputError(store.locate(error));
  }
}

void Setup::adopt_search() {
  rim::Settings& search = settings.options.search;
  if (classical_sign) {
    search.region = negated(search.region);
    search.negates_in_warnings = true;
  }
  has_default_search = search.count == 0 && search.any_real_part && search.any_imaginary_part;
  if (has_default_search) {
    search.count = 10;  // no range suits all shapes, media and units of length
  }
  if (search.count > 0) {
    search.any_real_part = search.any_imaginary_part = false;
  }
}

void Setup::complete_settings() {
  settings.task = task();
  settings.domain_kinds = kinds_of(domain, tank);
  settings.is_drawn = domain.is_drawn(*geometry, settings.dimension);
  settings.is_imported = domain.is_imported(*geometry, settings.dimension);
  settings.has_other_estimator = !store.has_default_value("Refinement/Estimator");
  for (const std::string& key : store.set_keys("Refinement/")) {
    const bool is_of_marking = key == "Estimator" || key == "Marking" || key == "Choice of h or p" ||
                               key.find('/') != std::string::npos;
    settings.tunes_marking |= is_of_marking && !store.has_default_value("Refinement/" + key);
  }
}

MeshRequest Setup::request() const {
  MeshRequest own = mesh_request(settings, needs());
  own.slits = problem.boundary.neumann;
  own.slits.insert(own.slits.end(), problem.boundary.steklov.begin(), problem.boundary.steklov.end());
  for (const RobinPart& part : problem.boundary.robin) {
    own.slits.push_back(part.name);
  }
  return own;
}

void Setup::share_constants() {
  if (auto* scripted = dynamic_cast<Scripted*>(geometry.get())) {
    for (const Constants::Entry& constant : constants.entries()) {
      if (scripted->take_constant(constant.name, constant.value)) {
        constants.note_use_by("geometry", constant.sources);
      }
    }
  }
}

Record Setup::record(Json plan) const {
  return {store.as_prm(false), std::move(plan), statement_of(*this)};
}

bool Setup::prints_every_table() const {
  return host.wants_every_table || settings.mode() == Mode::experiment || settings.strategy.has_value();
}

Needs Setup::needs() const {
  Needs all;
  all.eigenfunctions = wants_full_residual || wants_derivatives || !differentiated.empty();
  all.all_digits = all.eigenfunctions || host.wants_all_digits;
  all.whole_mesh = all.second_assembly = wants_full_residual;
  all.has_plugins = !plugins.empty();
  for (const auto& output : outputs) {
    all.eigenfunctions |= output->needs_eigenfunctions();
    all.all_digits |= output->needs_all_digits();
    all.whole_mesh |= output->needs_whole_mesh();
  }
  return all;
}

bool Setup::is_tank() const {
  return tank.fill_level || Tank::is_key_of_level(sweep.parameter);
}

void Setup::adopt_tank() {
  domain.fill_level = tank.fill_level;
  if (!is_tank()) {
    // Stored files spell out the values for metres.
    for (const auto& [key, is_changed] :
         {std::pair("Tank/Gravity", tank.gravity && tank.gravity != Tank::gravity_on_earth),
          std::pair("Tank/Density", tank.density && tank.density != Tank::density_of_water)}) {
      if (is_changed) {
        throw ParameterError(key, "a tank needs Tank/Fill level");
      }
    }
    return;
  }

  std::vector<std::string> keys{"Geometry/Exterior", "Medium/Coefficient", "Medium/Material coefficients",
                                "Medium/Model"};
  for (const std::string& name : store.set_keys("Boundary/")) {
    keys.push_back("Boundary/" + name);
  }
  for (const std::string& key : keys) {
    if (!store.has_default_value(key)) {
      throw ParameterError(key,
                           "a tank holds one liquid, and all its boundary but the free surface is a wall");
    }
  }
  if (store.is_set("Medium/Wavenumber") && problem.wavenumber != 0) {
    throw ParameterError("Medium/Wavenumber", "in a tank it is 0");
  }
  problem.wavenumber = 0;
  store.record("Medium/Wavenumber", "0");
}

}  // namespace steklov
