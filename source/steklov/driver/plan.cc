#include "steklov/driver/plan.h"

#include <steklov/refinement/tolerance.h>

namespace steklov {
namespace {

template <typename Choice>
std::string word_for(Choice choice, const std::vector<const char*>& words) {
  return words.at(static_cast<std::size_t>(choice));
}

Stepping choose_stepping(Strategy strategy, const Settings& settings, const Traits& traits) {
  if (strategy == Strategy::none) {
    const bool has_no_estimate = !settings.has_tolerance && !settings.wants_estimate;
    return settings.task == Task::eigenvalues && settings.has_own_mesh && !settings.degree && has_no_estimate
               ? Stepping::checked
               : Stepping::none;
  }
  if (strategy != Strategy::hp) {
    return strategy == Strategy::global ? Stepping::global : Stepping::marked;
  }
  // Who names both the strategy and the degree to start from is making an experiment with marked steps.
  const bool is_experiment =
      settings.tunes_marking || (settings.strategy && settings.degree && traits.refines_locally);
  // One solve cannot confirm itself.
  const bool can_predict = settings.has_tolerance && settings.cycles != 1U;
  if (settings.steps == Steps::marked ||
      (settings.steps == Steps::automatic && (is_experiment || !can_predict))) {
    return Stepping::marked;
  }
  return Stepping::predicted;
}

Schedule make_schedule(const Settings& settings, const Traits& traits) {
  constexpr unsigned global_cycles = 4;       // the least that shows an order twice
  constexpr unsigned edge_unknowns = 300000;  // a minute or two, with a dense boundary form
  Schedule schedule;
  schedule.strategy = settings.strategy.value_or(settings.has_tolerance ? Strategy::hp : Strategy::none);
  schedule.stepping = choose_stepping(schedule.strategy, settings, traits);
  if (schedule.is_adaptive() || settings.has_tolerance || settings.wants_estimate) {
    schedule.scrutiny = Scrutiny::errors;
  } else if (schedule.stepping == Stepping::global) {
    schedule.scrutiny = Scrutiny::surroundings;
  }
  const bool plans_meshes = schedule.is_predicted() || settings.task == Task::scattering;
  schedule.cycles =
      settings.cycles.value_or(schedule.stepping == Stepping::global ? global_cycles : schedule.cycles);
  schedule.max_degree = settings.max_degree.value_or(plans_meshes ? Goal().max_degree : schedule.max_degree);
  schedule.max_unknowns = settings.max_unknowns.value_or(
      schedule.is_predicted() && !traits.refines_locally ? edge_unknowns : schedule.max_unknowns);
  return schedule;
}

void check(const Settings& settings, const Traits& traits, const Needs& needs, int ranks,
           const Schedule& schedule) {
  const auto refuse_if = [](bool is_wrong, const char* key, const std::string& cause) {
    if (is_wrong) {
      throw ParameterError(key, cause);
    }
  };
  const bool estimates = schedule.scrutiny == Scrutiny::errors;
  const bool is_source = settings.task == Task::source;
  refuse_if(ranks > 1 && (is_source || settings.task == Task::scattering),
            is_source ? "Source/Neumann data" : "Scattering/Directions",
            "this setting needs a single process");
  refuse_if(settings.dimension == 3 && settings.degree > 8U, "Discretization/Degree",
            "in three dimensions the degree is at most 8");
  refuse_if(schedule.is_predicted() && !settings.has_tolerance, "Refinement/Steps",
            "predicted steps need a Tolerance");
  refuse_if(is_source && estimates, "Source/Neumann data",
            "the source problem takes no estimate or adaptive refinement");
  refuse_if(!traits.refines_locally && schedule.stepping == Stepping::marked, "Refinement/Strategy",
            traits.elements +
                " take no hanging nodes, so no cells are marked; give a Tolerance alone, or refine globally");
  refuse_if(!traits.refines_locally && settings.has_other_estimator, "Refinement/Estimator",
            traits.elements + " have no cell indicators");
  refuse_if(needs.second_assembly && !traits.has_second_assembly, "Output/Full residual",
            traits.elements + " have no second assembly to check against");
  if (settings.cells == Cells::simplices) {
    refuse_if(schedule.stepping == Stepping::marked &&
                  (settings.dimension == 2 || schedule.strategy == Strategy::hp),
              "Discretization/Cells",
              "marked steps need quadrilaterals or hexahedra, but for `adaptive` on tetrahedra; give a "
              "Tolerance alone");
  }
}

/// Whatever worked on the hexahedra that tetrahedra are cut into, and would not on those, keeps them.
Cells choose_cells(const Settings& settings, const Needs& needs, const Schedule& schedule) {
  if (settings.cells != Cells::automatic) {
    return settings.cells;
  }
  const bool needs_cubes = needs.second_assembly || settings.has_plugins || settings.has_other_estimator ||
                           schedule.stepping == Stepping::marked;
  const bool fixes_mesh = settings.degree && !settings.has_tolerance;
  return settings.dimension == 2 || needs_cubes || fixes_mesh ? Cells::cubes : Cells::automatic;
}

Sharing choose_sharing(const Settings& settings, const Traits& traits, const Needs& needs,
                       const Schedule& schedule) {
  // p4est takes neither simplices nor mixed degrees. Our other estimators walk over all neighbours.
  const bool has_residual_estimator = settings.has_other_estimator && !settings.has_plugins;
  if (schedule.strategy == Strategy::hp || settings.cells == Cells::simplices || !traits.refines_locally ||
      settings.route == Route::full || needs.whole_mesh || has_residual_estimator) {
    return Sharing::replicated;
  }
  return settings.dimension == 3 && !schedule.is_adaptive() ? Sharing::by_size : Sharing::distributed;
}

SchurExtractor::Factors choose_factors(const Settings& settings, const Needs& needs,
                                       const Schedule& schedule) {
  using Factors = SchurExtractor::Factors;
  const bool estimates = schedule.scrutiny == Scrutiny::errors;
  // A sweep follows its branches by the eigenfunctions. Predicted steps look at them in passing.
  if (settings.task == Task::source || settings.task == Task::sweep ||
      (estimates && (!schedule.is_predicted() || settings.has_plugins))) {
    return Factors::keep;
  }
  if (!needs.eigenfunctions) {
    return Factors::discard;
  }
  return needs.all_digits || estimates || settings.has_plugins ? Factors::keep : Factors::keep_rounded;
}

}  // namespace

Plan make_plan(const Settings& settings, const Traits& traits, const Needs& needs, int ranks) {
  const Schedule schedule = make_schedule(settings, traits);
  check(settings, traits, needs, ranks, schedule);
  return {settings.task,
          traits.elements,
          choose_cells(settings, needs, schedule),
          schedule,
          settings.route,
          ranks == 1 ? Sharing::alone : choose_sharing(settings, traits, needs, schedule),
          choose_factors(settings, needs, schedule)};
}

std::string name_of(Strategy strategy) {
  return word_for(strategy, {"none", "global", "adaptive", "hp"});
}

Json to_json(const Plan& plan) {
  return {{"task", word_for(plan.task, {"eigenvalues", "sweep", "source", "scattering", "inverse"})},
          {"elements", plan.elements},
          {"cells", word_for(plan.cells, {"automatic", "cubes", "simplices"})},
          {"steps", word_for(plan.schedule.stepping, {"none", "global", "marked", "predicted", "checked"})},
          {"estimates",
           plan.schedule.scrutiny == Scrutiny::errors || plan.schedule.stepping == Stepping::checked},
          {"pencil", name_of(plan.route)},
          {"mesh", word_for(plan.sharing, {"alone", "replicated", "by size", "distributed"})},
          {"factors", word_for(plan.factors, {"discarded", "kept", "rounded"})}};
}

}  // namespace steklov
