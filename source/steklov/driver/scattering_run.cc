#include <steklov/refinement/tolerance.h>

#include <boost/format.hpp>

#include "steklov/base/stopwatch.h"
#include "steklov/base/text.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/driver/runs.h"
#include "steklov/equation/preparation.h"
#include "steklov/output/inverse_results.h"
#include "steklov/output/vtu.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/unit.h"
#include "steklov/study/scattering/cylindrical_waves.h"
#include "steklov/study/scattering/to_tolerance.h"

namespace steklov {
namespace {

void print_simulation(const Setup& setup, const Simulated& simulated) {
  const Space& space = simulated.space;
  setup.host.out() << boost::format("%d unknowns, %d cells, degree %d") % space.n_unknowns() %
                          space.n_cells() % space.degree(0);
  if (simulated.error_estimate) {
    setup.host.out() << boost::format(": error estimate %.1e") % *simulated.error_estimate;
  }
  setup.host.out() << std::endl;
}

Simulated simulate_on_given_mesh(const Setup& setup, Surroundings& surroundings,
                                 std::vector<std::string>& warnings) {
  Mesh& mesh = surroundings.mesh;
  // The mesher's own cells are finer than the coarse ones of the built-in domains.
  const unsigned refinements = setup.global_refinements.value_or(0);
  if (const auto objection = memory_objection(ProblemSize(mesh, surroundings.problem, refinements, 0),
                                              {{}, Route::dense, false})) {
    throw ParameterError("Discretization/Global refinements", *objection);
  }
  mesh.refine_globally(refinements);
  Simulated simulated = simulate(surroundings, setup.scattering, setup.options.search.progress);
  print_simulation(setup, simulated);
  if (!find_coarse_cells(simulated.space, surroundings.problem, {}).empty()) {
    warnings.emplace_back("the mesh is too coarse for this wavenumber; set Refinement/Tolerance");
  }
  return simulated;
}

}  // namespace

ExitStatus run_scattering(const Setup& setup, Folder& folder) {
  const Stopwatch watch;
  require_plane_helmholtz(setup.problem, setup.mesh.dimension, "Scattering/Directions");
  if (setup.mesh.triangles) {
    throw ParameterError("Discretization/Cells", "a simulation needs quadrilaterals");
  }
  Refinement refinement = setup.refinement;
  Accuracy& accuracy = refinement.accuracy;
  if (refinement.strategy != Strategy::none && !accuracy.is_wanted()) {
    throw ParameterError("Refinement/Strategy", "a simulation refines only towards a Tolerance");
  }
  const bool has_tolerance = accuracy.is_wanted() || (!setup.degree && !setup.global_refinements);
  const MeshRequest request{2, false, has_tolerance};
  const Mesh alone = make_coarse_mesh(setup, request);  // the scatterer's own faults show here
  if (alone.is_revolved()) {
    throw ParameterError("Scattering/Directions",
                         "scattering data are for plane domains, and this one is revolved");
  }
  // A near field has no dimension, and a far field that of the root of a length.
  accuracy.unit = setup.scattering.nearest_antenna() ? 1 : std::sqrt(radius_of(alone));
  if (has_tolerance && !accuracy.is_wanted()) {
    accuracy.absolute = Goal().tolerance * accuracy.unit;
  }
  std::vector<std::string> warnings = alone.notes().warnings;
  Surroundings surroundings(draw_domain(setup, request), setup.problem, has_tolerance,
                            setup.scattering.nearest_antenna());
  constexpr unsigned usual_degree = 4;
  surroundings.mesh.set_degree(has_tolerance ? std::max(setup.degree.value_or(usual_degree), 2U)
                                             : setup.degree.value_or(usual_degree));
  check_coefficients(space_for(surroundings.mesh, surroundings.problem), surroundings.problem);
  const Simulated simulated =
      has_tolerance
          ? simulate_to_tolerance(surroundings, setup.scattering, refinement, setup.options.search.progress,
                                  [&](const Simulated& cycle) { print_simulation(setup, cycle); })
          : simulate_on_given_mesh(setup, surroundings, warnings);

  const ScatteringData data = as_data(simulated.values, setup.scattering, setup.options.search.seed);
  const std::string file = data.is_near_field ? "near-field.csv" : "far-field.csv";
  folder.write(file, [&](std::ostream& out) { write_data_csv(out, data); });
  if (simulated.shortfall) {
    warnings.push_back(text(*simulated.shortfall, ": ", accuracy.name(), " is not met"));
  }
  Json results{{"complete", true},
               {"dofs", simulated.space.n_unknowns()},
               {"dimension", 2},
               {"cells", simulated.space.n_cells()},
               {"max_degree", simulated.space.degree(0)},
               {"eigenvalues", Json::array()},
               {"warnings", warnings},
               {"scattering", {{"samples", data.samples.size()}, {"noise", setup.scattering.noise}}}};
  if (has_tolerance) {
    results["goal_reached"] = !simulated.shortfall;
  }
  if (simulated.error_estimate) {
    results["scattering"]["error_estimate"] = *simulated.error_estimate;
  }
  write_vtu(folder, "medium", simulated.space, {{}, {}, &surroundings.problem, {}});
  results["seconds"] = {{"total", watch.seconds()}};
  publish(folder, results, setup.record());
  setup.host.out() << data.samples.size() << " values are in "
                   << (folder.path() / file).lexically_normal().string() << '.'
                   << (has_tolerance && !simulated.shortfall ? " The tolerance is met.\n" : "\n");
  setup.host.show_warnings(warnings);
  return simulated.shortfall ? ExitStatus::incomplete : ExitStatus::solved;
}

}  // namespace steklov
