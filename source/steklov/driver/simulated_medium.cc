#include "steklov/driver/simulated_medium.h"

#include <steklov/refinement/tolerance.h>

#include "steklov/base/text.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/equation/preparation.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/unit.h"
#include "steklov/study/scattering/to_tolerance.h"

namespace steklov {
namespace {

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
  if (!find_coarse_cells(simulated.space, surroundings.problem, {}).empty()) {
    warnings.emplace_back("the mesh is too coarse for this wavenumber; set Refinement/Tolerance");
  }
  return simulated;
}

}  // namespace

SimulatedMedium simulate_medium(const Setup& setup, const std::function<void(const Simulated&)>& on_cycle) {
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
  auto surroundings = std::make_unique<Surroundings>(draw_domain(setup, request), setup.problem,
                                                     has_tolerance, setup.scattering.nearest_antenna());
  constexpr unsigned usual_degree = 4;
  surroundings->mesh.set_degree(has_tolerance ? std::max(setup.degree.value_or(usual_degree), 2U)
                                              : setup.degree.value_or(usual_degree));
  check_coefficients(space_for(surroundings->mesh, surroundings->problem), surroundings->problem);
  Simulated simulated = has_tolerance ? simulate_to_tolerance(*surroundings, setup.scattering, refinement,
                                                              setup.options.search.progress, on_cycle)
                                      : simulate_on_given_mesh(setup, *surroundings, warnings);
  if (!has_tolerance) {
    on_cycle(simulated);
  }
  if (simulated.shortfall) {
    warnings.push_back(text(*simulated.shortfall, ": ", accuracy.name(), " is not met"));
  }
  return {std::move(surroundings), std::move(simulated), has_tolerance, warnings};
}

}  // namespace steklov
