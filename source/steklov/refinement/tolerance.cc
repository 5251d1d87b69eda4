#include <steklov/refinement/tolerance.h>

#include "steklov/equation/preparation.h"
#include "steklov/input/parameter_store.h"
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
  Refinement refinement;
  ParameterStore defaults;
  refinement.declare(defaults.root());  // this picks the default estimator and marker
  prepare_problem(mesh, problem);
  refinement.strategy = mesh.is_distributed() ? Strategy::adaptive : Strategy::hp;
  refinement.stepping = mesh.is_distributed() ? Stepping::marked : Stepping::predicted;
  refinement.scrutiny = Scrutiny::errors;
  refinement.accuracy = {goal.tolerance, goal.relative_tolerance};
  refinement.cycles = goal.max_cycles;
  refinement.max_unknowns = goal.max_unknowns;
  refinement.max_degree = goal.max_degree;
  SolveOptions fitted = options;
  fitted.extra_degree = 0;
  return run_cycles(mesh, problem, fitted, refinement, {});
}

}  // namespace steklov
