#include "steklov/driver/simulated_medium.h"

#include "steklov/base/text.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/equation/preparation.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/unit.h"
#include "steklov/study/scattering/to_tolerance.h"

namespace steklov {
namespace {

Simulated simulate_on_given_mesh(const Setup& setup, const Plan& plan, Surroundings& surroundings,
                                 std::vector<std::string>& warnings) {
  Mesh& mesh = surroundings.mesh;
  const unsigned refinements = plan.global_refinements;
  if (const auto objection = memory_objection(ProblemSize(mesh, surroundings.problem, refinements, 0),
                                              {{}, PencilKind::dense, false})) {
    throw ParameterError("Discretization/Global refinements", *objection);
  }
  mesh.refine_globally(refinements);
  Simulated simulated = simulate(surroundings, setup.scattering, setup.progress());
  if (!find_coarse_cells(simulated.space, surroundings.problem, {}).empty()) {
    warnings.emplace_back("the mesh is too coarse for this wavenumber; set Refinement/Tolerance");
  }
  return simulated;
}

}  // namespace

SimulatedMedium simulate_medium(const Setup& setup, const std::function<void(const Simulated&)>& on_cycle) {
  require_plane_helmholtz(setup.problem, setup.settings.dimension, "Scattering/Directions");
  const MeshRequest request = setup.request();
  Mesh alone = make_coarse_mesh(setup, request);  // the scatterer's own faults show here
  Plan plan = plan_for(setup, alone, 1);
  Accuracy& accuracy = plan.refinement.accuracy;
  // A near field has no dimension, and a far field that of the root of a length.
  accuracy.unit = setup.scattering.nearest_antenna() ? 1 : std::sqrt(radius_of(alone));
  if (!setup.settings.accuracy.is_wanted()) {
    accuracy.absolute *= accuracy.unit;
  }
  std::vector<std::string> warnings = alone.notes().warnings;
  auto surroundings = std::make_unique<Surroundings>(draw_domain(setup, request), setup.problem,
                                                     request.few_cells, setup.scattering.nearest_antenna());
  surroundings->mesh.set_degree(plan.degree);
  check_coefficients(space_for(surroundings->mesh, surroundings->problem), surroundings->problem);
  Simulated simulated = plan.mode == Mode::tolerance
                            ? simulate_to_tolerance(*surroundings, setup.scattering, plan.refinement,
                                                    setup.progress(), on_cycle)
                            : simulate_on_given_mesh(setup, plan, *surroundings, warnings);
  if (plan.mode == Mode::experiment) {
    on_cycle(simulated);
  }
  if (simulated.shortfall) {
    warnings.push_back(text(*simulated.shortfall, ": ", accuracy.name(), " is not met"));
  }
  return {std::move(surroundings), std::move(simulated), std::move(plan), warnings};
}

}  // namespace steklov
