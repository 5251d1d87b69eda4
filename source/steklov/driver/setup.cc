#include "steklov/driver/setup.h"

#include <steklov/equation/equation.h>

#include "steklov/base/processes.h"
#include "steklov/base/text.h"
#include "steklov/driver/statement.h"
#include "steklov/driver/stored_parameters.h"
#include "steklov/equation/preparation.h"
#include "steklov/input/plugins.h"
#include "steklov/input/search_parameters.h"
#include "steklov/medium/formula_medium.h"
#include "steklov/output/sign.h"
#include "steklov/study/domain_kinds.h"

namespace steklov {
namespace {

void declare_libraries(const Section& root, std::vector<std::filesystem::path>& libraries) {
  root.add("Plugins", libraries, "Shared libraries with plugins of your own. Loading one runs its code.");
}

/// Plugins declare parameters, so their key is read ahead of the rest.
void load_plugins(const std::vector<Assignment>& assignments) {
  std::vector<Assignment> relevant;
  std::copy_if(assignments.begin(), assignments.end(), std::back_inserter(relevant),
               [](const Assignment& entry) { return lower_case(join(entry.path, "/")) == "plugins"; });
  ParameterStore store;
  std::vector<std::filesystem::path> libraries;
  declare_libraries(store.root(), libraries);
  store.apply(relevant);
  try {
    std::for_each(libraries.begin(), libraries.end(), load_plugin_library);
  } catch (const InputError& error) {
    throw InputError(store.locate(ParameterError("Plugins", error.what())));
  }
}

void declare_boundary(const Section& section, BoundaryConditions& boundary) {
  section.add("Neumann", boundary.neumann,
              "Names or ids of the parts with ∂u/∂ν = 0, or free of traction. Unlisted parts are Steklov.");
  section.add("Dirichlet", boundary.dirichlet, "Names or ids of the parts with u = 0, or clamped.");
  section.add_custom(
      "Robin", "",
      "Parts with ∂u/∂ν + h u = 0, as in `wall: 2+i | lid: 1+x`. h is a complex formula in x, y, z and k.",
      [&boundary](const std::string& list) {
        boundary.robin.clear();
        for (const auto& [name, formula] : named_entries(list, "name: h")) {
          boundary.robin.push_back({name, SpatialFormula(formula)});
        }
      });
  section.add_custom("Weight", "1", "w > 0 in ∂u/∂ν + λ w u = 0: a formula in x, y and z.",
                     [&boundary](const std::string& formula) {
                       boundary.weight = WeightFormula{Expression(formula, {"x", "y", "z"})};
                       if (rim::parse_real(formula) == 1.0) {
                         boundary.weight = nullptr;
                       }
                     });
}

}  // namespace

Setup::Setup(std::vector<Assignment> given, Host caller)
    : assignments(migrated(std::move(given))), host(std::move(caller)) {
  load_plugins(assignments);
  const Section root = store.root();
  declare_release(root);
  declare_libraries(root, plugins);
  Constants::declare(root);
  declare_problem(root);
  settings.declare_discretization(root.subsection("Discretization"));
  declare_search(root.subsection("Search"), settings.options.search);
  declare_pencil(root.subsection("Search"));
  settings.declare_refinement(root.subsection("Refinement"));
  tank.declare(root.subsection("Tank"));
  sweep.declare(root.subsection("Sweep"));
  source.declare(root.subsection("Source"));
  scattering.declare(root.subsection("Scattering"));
  detection.declare(root.subsection("Detection"));
  recovery.declare(root.subsection("Recovery"));
  declare_output(root.subsection("Output"));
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
    adopt_tank();
    adopt_search();
    complete_settings();
    check_settings(settings, problem, needs(), Team::world().size());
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

void Setup::declare_problem(const Section& root) {
  root.add("Dimension", settings.dimension, "2 or 3.", 2, 3);
  declare_plugin_choice(root.subsection("Geometry"), "Model", geometry, "disk", "The domain.");
  domain.declare(root.subsection("Geometry"));
  declare_plugin_choice(root.subsection("Equation"), "Model", problem.equation, "Helmholtz",
                        "The equation. k and n come from Medium.");
  const Section medium = root.subsection("Medium");
  medium.add("Wavenumber", problem.wavenumber, "k, 0 or more.", 0, 1e12);
  declare_plugin_choice(medium, "Model", problem.medium, "formulas", "Where the coefficients come from.");
  declare_boundary(root.subsection("Boundary"), problem.boundary);
}

void Setup::declare_pencil(const Section& search) {
  search.add_choice(
      "Pencil", settings.options.route,
      {{"automatic", Route::automatic},
       {"dense", Route::dense},
       {"sparse", Route::sparse},
       {"full", Route::full},
       {"tree", Route::tree}},
      "What the eigensolver sees. `dense`: the boundary pencil, from the Schur extractor (S-RIM). "
      "`sparse`: the same pencil through MUMPS. "
      "`tree`: A - σB, factorized along the cell tree, for a large boundary. `full`: the whole sparse pencil "
      "(RIM). `automatic` picks among `dense`, `sparse` and `tree`.");
  search.add_custom("Azimuthal orders", "all",
                    "Of a revolved domain: `all`, or the orders m to search, as in `0, 1`.",
                    [this](const std::string& list) {
                      settings.options.azimuthal_orders.clear();
                      for (const std::string& word : split(lower_case(list) == "all" ? "" : list, ',')) {
                        settings.options.azimuthal_orders.insert(parse_count(word, 0, 100000));
                      }
                    });
  search.add_choice(
      "Sign", classical_sign, {{"scattering", false}, {"classical", true}},
      "`classical`: ranges and results are in σ = -λ, as in ∂u/∂ν = σu, and Count finds the smallest "
      "real parts.");
}

void Setup::declare_output(const Section& section) {
  section.add("Directory", directory, "The folder for the results. The default is in the working folder.");
  section.add("Full residual", wants_full_residual,
              "Check each eigenpair in the full sparse pencil, which is assembled independently for this.");
  section.add(
      "Derivatives", wants_derivatives,
      "Give each eigenvalue its dλ/dk, its dλ/dn for each material, and its derivative by each constant.");
  section.add("Boxes", settings.options.search.record_boxes,
              "Write boxes.csv: every explored box, with its indicator.");
  const PluginInstances instances = instantiate_plugins(typeid(Output));
  declare_plugins(instances, section);
  for (const auto& entry : instances) {
    outputs.push_back(std::static_pointer_cast<Output>(entry.second.plugin));
  }
}

Task Setup::task() const {
  const bool detects = !detection.data_file.empty();
  // A fit may take its eigenvalues from a detection.
  const bool only_recovers = !recovery.unknowns.empty() && !(detects && recovery.eigenvalues_file.empty());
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

void Setup::adopt_tank() {
  domain.fill_level = tank.fill_level;
  if (!tank.fill_level) {
    for (const char* key : {"Tank/Gravity", "Tank/Density"}) {
      if (!store.has_default_value(key)) {
        throw ParameterError(key, "a tank needs Tank/Fill level");
      }
    }
    return;
  }

  for (const char* key : {"Boundary/Neumann", "Boundary/Dirichlet", "Boundary/Robin", "Boundary/Weight",
                          "Geometry/Exterior", "Medium/Coefficient", "Medium/Model"}) {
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
  if (host.index && !store.has_default_value("Medium/Materials")) {
    throw ParameterError("Medium/Materials",
                         "a function gives n everywhere, so no material can have its own");
  }
}

}  // namespace steklov
