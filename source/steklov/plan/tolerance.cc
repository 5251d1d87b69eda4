#include <steklov/refinement/tolerance.h>

#include "steklov/input/parameter_store.h"
#include "steklov/plan/plan.h"
#include "steklov/refinement/cycles.h"

namespace steklov {

Outcome solve_to_tolerance(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                           const Goal& goal) {
  if (!(goal.tolerance >= 0 && goal.relative_tolerance >= 0 &&
        goal.tolerance + goal.relative_tolerance > 0) ||
      goal.max_cycles < 2 || goal.max_degree < 2 || goal.max_degree > 20) {
    throw InputError(
        "a goal needs a tolerance above 0, two cycles or more, and a greatest degree from 2 to 20");
  }
  rim::validate(options.search);
  Settings settings;
  ParameterStore defaults;
  settings.declare_refinement(defaults.root());  // this picks the default estimator and marker
  settings.dimension = mesh.dimension();
  settings.options = options;
  settings.options.extra_degree = 0;
  settings.accuracy = {goal.tolerance, goal.relative_tolerance};
  settings.cycles = goal.max_cycles;
  settings.max_degree = goal.max_degree;
  if (goal.max_unknowns > 0) {
    settings.max_unknowns = goal.max_unknowns;
  }
  // The mesh is the caller's, who has chosen its first degree and how the processes hold it.
  Needs needs;
  needs.eigenfunctions = needs.all_digits = options.eigenfunctions;
  const Plan plan = make_plan(settings, MeshFacts(mesh, problem), needs, 1);
  return run_cycles(mesh, problem, plan.options, plan.refinement, {});
}

}  // namespace steklov
