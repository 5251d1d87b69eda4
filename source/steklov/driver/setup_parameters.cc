// The parameters of a run: their names, their documentation, and the members of `Setup` that they fill.
#include <steklov/equation/equation.h>

#include "steklov/base/text.h"
#include "steklov/driver/setup.h"
#include "steklov/driver/stored_parameters.h"
#include "steklov/input/plugins.h"
#include "steklov/input/search_parameters.h"
#include "steklov/medium/formula_medium.h"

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
  section.add(
      "Steklov", boundary.steklov,
      "Parts with sides inside the domain, which are cut open and get the Steklov condition on both banks.");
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

void Setup::declare_parameters() {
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
      "Pencil", settings.options.pencil_kind,
      {{"automatic", PencilKind::automatic},
       {"dense", PencilKind::dense},
       {"sparse", PencilKind::sparse},
       {"full", PencilKind::full},
       {"tree", PencilKind::tree},
       {"two-level", PencilKind::two_level}},
      "What the eigensolver sees. `dense`: the boundary pencil, from the Schur extractor (S-RIM). "
      "`sparse`: the same pencil through MUMPS. "
      "`tree`: A - σB, factorized along the cell tree, for a large boundary. `full`: the whole sparse pencil "
      "(RIM). `two-level`: in a solid, the pencil of a lower degree, whose eigenpairs preconditioned steps "
      "then "
      "correct. `automatic` picks among all but `full`.");
  search.add_custom("Azimuthal orders", "all",
                    "The orders m to search on a revolved domain: `all`, or a list, as in `0, 1`.",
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

}  // namespace steklov
