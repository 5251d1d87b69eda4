#include "steklov/driver/setup.h"

#include <steklov/equation/equation.h>

#include "steklov/base/processes.h"
#include "steklov/base/text.h"
#include "steklov/equation/preparation.h"
#include "steklov/input/plugins.h"
#include "steklov/input/search_parameters.h"
#include "steklov/medium/formula_medium.h"
#include "steklov/output/sign.h"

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

/// A whole number, or `automatic`.
void declare_count(const Section& section, const std::string& key, std::optional<unsigned>& value,
                   unsigned least, unsigned most, const std::string& documentation) {
  section.add_custom(key, "automatic", documentation, [&value, least, most](const std::string& word) {
    value = lower_case(word) == "automatic" ? std::nullopt : std::optional(parse_count(word, least, most));
  });
}

void declare_boundary(const Section& section, BoundaryConditions& boundary) {
  section.add("Neumann", boundary.neumann,
              "Names or ids of the parts with ∂u/∂ν = 0, or free of traction. Unlisted parts are Steklov.");
  section.add("Dirichlet", boundary.dirichlet, "Names or ids of the parts with u = 0, or clamped.");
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
    : assignments(std::move(given)), host(std::move(caller)) {
  load_plugins(assignments);
  const Section root = store.root();
  declare_libraries(root, plugins);
  Constants::declare(root);
  declare_problem(root);
  declare_method(root);
  refinement.declare(root.subsection("Refinement"));
  sweep.declare(root.subsection("Sweep"));
  source.declare(root.subsection("Source"));
  scattering.declare(root.subsection("Scattering"));
  detection.declare(root.subsection("Detection"));
  recovery.declare(root.subsection("Recovery"));
  declare_output(root.subsection("Output"));
  constants.apply(assignments, store);
  for (const Constants::Entry& constant : constants.entries()) {
    differentiated.resize(differentiated.size() + (wants_derivatives ? 1 : 0), constant.name);
  }

  geometry = host.geometry ? host.geometry : geometry;
  problem.medium = host.index ? vectorized_medium(host.index, problem.medium) : problem.medium;
  choose_defaults();
  mesh.few_cells = refinement.is_predicted();
  if (classical_sign) {
    options.search.region = negated(options.search.region);
    options.search.negates_in_warnings = true;
  }
  const bool computes_with_them =
      wants_full_residual || wants_derivatives || source.data ||
      (refinement.scrutiny() == Scrutiny::errors && (!refinement.is_predicted() || !plugins.empty()));
  // The VTU file has single precision. Traces, a plugin or the module's caller may want more.
  options.rounds_interior = !computes_with_them && refinement.scrutiny() != Scrutiny::errors &&
                            plugins.empty() && !host.silence && recovery.unknowns.empty() &&
                            sweep.parameter.empty() && store.has_default_value("Output/Traces");
  options.eigenfunctions =
      computes_with_them || std::any_of(outputs.begin(), outputs.end(),
                                        [](const auto& output) { return output->needs_eigenfunctions(); });
  try {
    check();
  } catch (const ParameterError& error) {
    throw InputError(store.locate(error));
  }
}

void Setup::choose_defaults() {
  // Through the store, so that parameters.prm repeats the run.
  const auto set = [&](const std::string& key, const std::string& value) {
    store.apply({parse_override(key + "=" + value)});
  };
  const auto unless_set = [&](const std::string& key, const std::string& value) {
    if (!store.is_set(key)) {
      set(key, value);
    }
  };
  // Who names both the strategy and the degree to start from is making an experiment.
  const bool has_edges = has_edge_elements(problem, mesh.dimension);
  const bool is_experiment = store.is_set("Refinement/Strategy") && degree && !has_edges;
  if (refinement.accuracy.is_wanted()) {
    unless_set("Refinement/Strategy", "hp");
  }
  if (refinement.strategy == Strategy::global) {
    unless_set("Refinement/Cycles", "4");
  }
  if (refinement.strategy == Strategy::hp && refinement.steps == Steps::automatic) {
    const std::vector<std::string> keys = store.set_keys("Refinement/");
    const bool has_plugins = std::any_of(keys.begin(), keys.end(), [](const std::string& key) {
      return key == "Estimator" || key == "Marking" || key == "Choice of h or p" ||
             key.find('/') != std::string::npos;
    });
    // One solve cannot confirm itself.
    set("Refinement/Steps",
        refinement.accuracy.is_wanted() && refinement.cycles > 1 && !has_plugins && !is_experiment
            ? "predicted"
            : "marked");
  }
  if (refinement.is_predicted()) {
    unless_set("Refinement/Maximum degree", "18");
  }
  if (refinement.is_predicted() && has_edges) {
    unless_set("Refinement/Maximum unknowns", "300000");  // a minute or two
  }
  if (mesh.triangles && !degree) {
    set("Discretization/Degree", "1");
  }
}

void Setup::declare_problem(const Section& root) {
  root.add("Dimension", mesh.dimension, "2 or 3.", 2, 3);
  declare_plugin_choice(root.subsection("Geometry"), "Model", geometry, "disk", "The domain.");
  shapes.declare(root.subsection("Geometry"));
  declare_plugin_choice(root.subsection("Equation"), "Model", problem.equation, "Helmholtz",
                        "The equation. k and n come from Medium.");
  const Section medium = root.subsection("Medium");
  medium.add("Wavenumber", problem.wavenumber, "k, 0 or more.", 0, 1e12);
  declare_plugin_choice(medium, "Model", problem.medium, "formulas", "Where the coefficients come from.");
  declare_boundary(root.subsection("Boundary"), problem.boundary);
}

void Setup::declare_method(const Section& root) {
  const Section discretization = root.subsection("Discretization");
  declare_count(discretization, "Degree", degree, 1, 20,
                "Of the elements and of curved cells: up to 20, or 8 in 3D, or 2 on triangles. With "
                "predicted steps it is the least. "
                "`automatic` is 4, or less for a large mesh file, or 1 on triangles.");
  declare_count(discretization, "Global refinements", global_refinements, 0, std::numeric_limits<int>::max(),
                "How often every cell is split before the first solve. `automatic` is 2, or less for a large "
                "mesh file, or 0 with "
                "predicted steps.");
  discretization.add_choice(
      "Cells", mesh.triangles, {{"quadrilaterals", false}, {"triangles", true}},
      "`quadrilaterals` means hexahedra in 3D. A mesh's cells are converted where needed.");

  const Section search = root.subsection("Search");
  declare_search(search, options.search);
  search.add_choice(
      "Pencil", options.route,
      {{"automatic", Route::automatic},
       {"dense", Route::dense},
       {"sparse", Route::sparse},
       {"full", Route::full},
       {"tree", Route::tree}},
      "What the eigensolver sees. `dense`: the boundary pencil, from the Schur extractor (S-RIM). "
      "`sparse`: the same pencil through MUMPS. "
      "`tree`: A - σB, factorized along the cell tree, for a large boundary. `full`: the whole sparse pencil "
      "(RIM). `automatic` picks among `dense`, `sparse` and `tree`.");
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
  section.add("Boxes", options.search.record_boxes,
              "Write boxes.csv: every explored box, with its indicator.");
  const PluginInstances instances = instantiate_plugins(typeid(Output));
  declare_plugins(instances, section);
  for (const auto& entry : instances) {
    outputs.push_back(std::static_pointer_cast<Output>(entry.second.plugin));
  }
}

bool Setup::needs_whole_mesh() const {
  return refinement.strategy == Strategy::hp || mesh.triangles ||
         has_edge_elements(problem, mesh.dimension) || options.route == Route::full || wants_full_residual ||
         !store.has_default_value("Output/Matrices") || !store.has_default_value("Output/Traces") ||
         (!store.has_default_value("Refinement/Estimator") && plugins.empty());
}

void Setup::check_for_several_processes() const {
  for (const auto& [is_used, key] : {std::pair(source.data.has_value(), "Source/Neumann data"),
                                     {scattering.directions > 0, "Scattering/Directions"}}) {
    if (is_used) {
      throw ParameterError(key, "this setting needs a single process");
    }
  }
}

void Setup::check_for_edge_elements() const {
  if (refinement.is_adaptive() && !refinement.is_predicted()) {
    throw ParameterError("Refinement/Strategy",
                         "edge elements take no hanging nodes, so no cells are marked; give a Tolerance "
                         "alone, or refine globally");
  }
  if (!store.has_default_value("Refinement/Estimator")) {
    throw ParameterError("Refinement/Estimator", "edge elements have no cell indicators");
  }
  if (wants_full_residual) {
    throw ParameterError("Output/Full residual", "edge elements have no second assembly to check against");
  }
}

void Setup::check_kind_of_run() const {
  const bool detects = !detection.data_file.empty();
  const bool recovers = !recovery.unknowns.empty();
  std::string kind;
  for (const auto& [is_used, key] :
       {std::pair(!sweep.parameter.empty(), "Sweep/Parameter"),
        {source.data.has_value(), "Source/Neumann data"},
        {scattering.directions > 0, "Scattering/Directions"},
        {detects, "Detection/Data file"},
        {recovers && !(detects && recovery.eigenvalues_file.empty()), "Recovery/Unknowns"}}) {
    if (is_used && !kind.empty()) {
      throw ParameterError(key,
                           "this is another kind of run than " + kind + "; make two runs, or leave one out");
    }
    kind = is_used ? key : kind;
  }
  if (recovers && !detects && recovery.eigenvalues_file.empty()) {
    throw ParameterError("Recovery/Unknowns", "a fit needs Recovery/Eigenvalues file or Detection/Data file");
  }
  if (!recovers && !recovery.eigenvalues_file.empty()) {
    throw ParameterError("Recovery/Eigenvalues file", "a fit needs Recovery/Unknowns");
  }
  if (scattering.directions == 0 &&
      (scattering.noise > 0 || scattering.source_radius > 0 || scattering.receiver_radius > 0)) {
    throw ParameterError("Scattering/" + store.set_keys("Scattering/").back(),
                         "a simulation needs Scattering/Directions");
  }
}

void Setup::check() const {
  // Moduli without their equation would give the eigenvalues of another problem.
  const std::string& model = store.value("Equation/Model");
  for (const std::string& key : store.set_keys("Equation/")) {
    if (!store.is_set("Equation/Model") && !store.has_default_value("Equation/" + key)) {
      throw ParameterError("Equation/" + key,
                           "this has no effect on the default equation, " + model + "; set Equation/Model");
    }
  }
  if (Team::world().size() > 1) {
    check_for_several_processes();
  }
  if (mesh.dimension == 3 && degree > 8U) {
    throw ParameterError("Discretization/Degree", "in three dimensions the degree is at most 8");
  }
  if (refinement.is_predicted() && !refinement.accuracy.is_wanted()) {
    throw ParameterError("Refinement/Steps", "predicted steps need a Tolerance");
  }
  if (source.data && (!sweep.parameter.empty() || refinement.scrutiny() == Scrutiny::errors)) {
    throw ParameterError("Source/Neumann data",
                         "the source problem takes no sweep, estimate or adaptive refinement");
  }
  check_kind_of_run();
  if (has_edge_elements(problem, mesh.dimension)) {
    check_for_edge_elements();
  }
  if (host.index && !store.has_default_value("Medium/Materials")) {
    throw ParameterError("Medium/Materials",
                         "a function gives n everywhere, so no material can have its own");
  }
  if (mesh.triangles && (mesh.dimension != 2 || refinement.scrutiny() == Scrutiny::errors)) {
    throw ParameterError("Discretization/Cells",
                         "three dimensions, adaptive refinement and error estimates need quadrilaterals");
  }
}

}  // namespace steklov
