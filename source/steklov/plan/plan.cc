#include "steklov/plan/plan.h"

#include <steklov/refinement/tolerance.h>

#include "steklov/equation/preparation.h"
#include "steklov/plan/first_degree.h"
#include "steklov/spectrum/batches.h"

namespace steklov {
namespace {

Strategy strategy_of(const Settings& settings) {
  return settings.strategy.value_or(settings.mode() == Mode::tolerance ? Strategy::hp : Strategy::none);
}

/// Whether the steps aim straight at the tolerance.
bool predicts(const Settings& settings) {
  return strategy_of(settings) == Strategy::hp &&
         (settings.steps == Steps::predicted ||
          (settings.steps == Steps::automatic && settings.mode() == Mode::tolerance &&
           !settings.tunes_marking));
}

bool marks(const Settings& settings) {
  const Strategy strategy = strategy_of(settings);
  return strategy == Strategy::adaptive || (strategy == Strategy::hp && !predicts(settings));
}

bool estimates(const Settings& settings) {
  return settings.mode() == Mode::tolerance || marks(settings) || settings.wants_estimate;
}

void refuse_if(bool is_wrong, const std::string& key, const std::string& cause) {
  if (is_wrong) {
    throw ParameterError(key, cause);
  }
}

void check_task(const Settings& settings, const Traits& traits, int ranks) {
  switch (settings.task) {
    case Task::source:
      refuse_if(ranks > 1, "Source/Neumann data", "this setting needs a single process");
      refuse_if(traits.components > 1, "Source/Neumann data", "the source problem needs a scalar equation");
      refuse_if(estimates(settings) && !predicts(settings), "Source/Neumann data",
                "the source problem takes no estimate or adaptive refinement but that of a tolerance alone");
      break;
    case Task::scattering:
      refuse_if(ranks > 1, "Scattering/Directions", "this setting needs a single process");
      refuse_if(settings.cells == Cells::simplices, "Discretization/Cells",
                "a simulation needs quadrilaterals");
      refuse_if(settings.refines_without_tolerance(), "Refinement/Strategy",
                "a simulation refines only towards a Tolerance");
      require_plain_domain(settings);
      break;
    case Task::inverse:
      break;
    default:
      const rim::Settings& search = settings.options.search;
      refuse_if(
          settings.mode() == Mode::tolerance && search.count == 0 && search.any_real_part &&
              search.region.im_min <= 0 && search.region.im_max >= 0,
          "Search/Imaginary range",
          "infinitely many eigenvalues run along the real axis; set Search/Real range too, or Search/Count");
  }
}

Stepping choose_stepping(const Settings& settings, const MeshFacts& facts, const Traits& traits) {
  const Mesh& mesh = facts.mesh();
  if (settings.task == Task::scattering) {
    return settings.mode() == Mode::tolerance ? Stepping::predicted : Stepping::none;
  }
  if (marks(settings)) {
    return Stepping::marked;
  }
  if (!predicts(settings)) {
    return strategy_of(settings) == Strategy::global ? Stepping::global : Stepping::none;
  }
  if (settings.task == Task::source || mesh.is_distributed()) {
    return Stepping::marked;
  }
  if (mesh.has_triangles() && mesh.dimension() == 2) {
    return Stepping::bisected;
  }
  // Tetrahedra and edge elements take no hanging nodes. On other cells layers are the quicker for a boundary
  // layer, and for the singular edges of a solid.
  if (mesh.has_triangles() || !traits.refines_locally) {
    return Stepping::layered;
  }
  const bool has_layer = facts.has_boundary_layer(settings.global_refinements.value_or(0));
  if ((mesh.dimension() == 2 && !has_layer) || facts.needs_local_splits()) {
    return Stepping::predicted;
  }
  return has_layer || facts.has_strong_singularities() ? Stepping::layered : Stepping::predicted;
}

Accuracy choose_accuracy(const Settings& settings) {
  Accuracy accuracy = settings.accuracy;
  if (settings.mode() == Mode::experiment || accuracy.is_wanted()) {
    return accuracy;
  }
  if (settings.task == Task::scattering) {
    accuracy.absolute = 1e-8;  // in the unit of the data, so that detection finds no noise but what is added
    return accuracy;
  }
  // Either takes about as long as a fixed mesh that is fine enough for most problems.
  accuracy.relative = settings.dimension == 2 ? 1e-6 : 1e-3;
  accuracy.acceptable = 0.01;
  return accuracy;
}

Refinement choose_refinement(const Settings& settings, const MeshFacts& facts, const Traits& traits) {
  Refinement refinement;
  refinement.stepping = choose_stepping(settings, facts, traits);
  // p4est spreads no mesh of mixed degrees.
  refinement.strategy = facts.mesh().is_distributed() ? Strategy::adaptive : strategy_of(settings);
  // The reference gives an experiment its errors, so only the estimator may want an enriched solution.
  const bool has_no_use_for_estimate =
      settings.has_reference() && strategy_of(settings) == Strategy::adaptive && !settings.wants_estimate &&
      !settings.estimator->needs_enriched_solution();
  if (estimates(settings) && !has_no_use_for_estimate) {
    refinement.scrutiny = Scrutiny::errors;
  } else if (refinement.stepping != Stepping::none) {
    refinement.scrutiny = Scrutiny::surroundings;
  }
  constexpr unsigned global_cycles = 4;  // the least that shows an order twice
  if (refinement.stepping != Stepping::none) {
    refinement.cycles =
        settings.cycles.value_or(refinement.stepping == Stepping::global ? global_cycles : Goal().max_cycles);
  }
  constexpr unsigned marked_degree = 12;  // its estimate solves with a higher one still
  refinement.max_degree =
      settings.max_degree.value_or(refinement.is_predicted() ? Goal().max_degree : marked_degree);
  unsigned most_unknowns = 2000000;  // so many take about 10 GB
  if (settings.dimension == 3 && traits.is_coercive && settings.task != Task::source &&
      settings.task != Task::inverse) {
    most_unknowns = 4000000;  // on the two-level route
  } else if (refinement.is_predicted() && !traits.refines_locally) {
    most_unknowns = 300000;  // so many take a minute or two, with a dense boundary form
  } else if (settings.task == Task::inverse) {
    most_unknowns = 400000;  // a fit's trial far from the answer must not take minutes
  }
  refinement.max_unknowns = settings.max_unknowns.value_or(most_unknowns);
  refinement.accuracy = choose_accuracy(settings);
  refinement.estimator = settings.estimator;
  refinement.marker = settings.marker;
  refinement.hp_choice = settings.hp_choice;
  return refinement;
}

Sharing choose_sharing(const Settings& settings, const MeshFacts& facts, const Traits& traits,
                       const Needs& needs, const Plan& plan, int ranks) {
  if (ranks == 1) {
    return Sharing::alone;
  }
  // p4est takes neither simplices nor mixed degrees.
  if (plan.refinement.strategy == Strategy::hp || plan.cells == Cells::simplices || !traits.refines_locally ||
      settings.options.pencil_kind == PencilKind::full || needs.whole_mesh ||
      settings.estimator->needs_whole_mesh()) {
    return Sharing::replicated;
  }
  if (settings.dimension == 2 || plan.refinement.stepping == Stepping::marked) {
    return Sharing::distributed;
  }
  // p4est cuts a mesh where its curve happens to pass the middle. In a solid that may double the work, which
  // grows with the cube of the interface. So each process keeps the whole mesh while that is small beside its
  // share of the factors, and the cell tree does the cutting.
  const ProblemSize size = facts.size(plan.degree, plan.global_refinements);
  constexpr double small_share = 0.25;
  const double eigenvalues = std::max(settings.options.search.count, 1U);
  return mesh_bytes(size) * ranks < small_share * factor_bytes(size) ||
                 prefers_two_levels(size, eigenvalues, eigenvalues, settings.options)
             ? Sharing::replicated
             : Sharing::distributed;
}

SchurExtractor::Factors choose_factors(Task task, const Needs& needs, const Refinement& refinement) {
  using Factors = SchurExtractor::Factors;
  const bool has_estimates = refinement.has_indicators();
  // A sweep follows its branches by the eigenfunctions. Predicted steps look at them in passing.
  if (task == Task::source || task == Task::sweep ||
      (has_estimates && (!refinement.is_predicted() || needs.has_plugins))) {
    return Factors::keep;
  }
  if (!needs.eigenfunctions) {
    return Factors::discard;
  }
  return needs.all_digits || has_estimates || needs.has_plugins ? Factors::keep : Factors::keep_rounded;
}

}  // namespace

MeshRequest mesh_request(const Settings& settings, const Needs& needs) {
  const bool needs_hexahedra = needs.second_assembly || settings.estimator->needs_hexahedra() ||
                               (marks(settings) && strategy_of(settings) == Strategy::hp);
  constexpr unsigned high_degree = 6;  // it gives ten digits on the fewest cells that follow an outline
  MeshRequest request;
  request.dimension = settings.dimension;
  request.triangles = settings.cells == Cells::simplices;
  request.takes_tetrahedra = request.triangles || (settings.cells == Cells::automatic &&
                                                   settings.dimension == 3 && !needs_hexahedra);
  request.takes_triangles = settings.cells == Cells::automatic && settings.mode() == Mode::experiment &&
                            !needs_hexahedra && settings.task != Task::scattering;
  request.few_cells = settings.task == Task::scattering
                          ? settings.mode() == Mode::tolerance
                          : predicts(settings) || (settings.is_drawn && settings.degree >= high_degree &&
                                                   !settings.global_refinements);
  return request;
}

void check_settings(const Settings& settings, const Problem& problem, const Needs& needs, int ranks) {
  const Traits traits = traits_of(problem, settings.dimension);
  for (const auto& kind : settings.domain_kinds) {
    kind->check(problem, settings, needs);
  }
  check_task(settings, traits, ranks);
  refuse_if(settings.dimension == 3 && settings.degree > 8U, "Discretization/Degree",
            "in three dimensions the degree is at most 8");
  refuse_if(predicts(settings) && settings.mode() == Mode::experiment, "Refinement/Steps",
            "predicted steps need a Tolerance");
  refuse_if(!traits.refines_locally && settings.has_other_estimator, "Refinement/Estimator",
            traits.elements + " have no cell indicators");
  refuse_if(!traits.refines_locally && marks(settings), "Refinement/Strategy",
            traits.elements +
                " take no hanging nodes, so no cells are marked; give a Tolerance alone, or refine globally");
  refuse_if(needs.second_assembly && !traits.has_second_assembly, "Output/Full residual",
            traits.elements + " have no second assembly to check against");
}

Plan make_plan(const Settings& settings, const MeshFacts& facts, Needs needs, int ranks) {
  const Mesh& mesh = facts.mesh();
  const Traits traits = traits_of(facts.problem(), mesh.dimension());
  check_settings(settings, facts.problem(), needs, ranks);
  for (const auto& kind : settings.domain_kinds) {
    kind->check_mesh(mesh);
    kind->add_needs(needs);
  }
  Plan plan;
  plan.domain_kinds = settings.domain_kinds;
  plan.task = settings.task;
  plan.mode = settings.mode();
  plan.elements = traits.elements;
  plan.cells = mesh.has_triangles() ? Cells::simplices : Cells::tensor_product;
  plan.refinement = choose_refinement(settings, facts, traits);
  const FirstDegree first = first_degree(settings, facts, predicts(settings));
  plan.degree = first.degree;
  plan.global_refinements = first.global_refinements;
  plan.sharing = choose_sharing(settings, facts, traits, needs, plan, ranks);
  plan.factors = choose_factors(settings.task, needs, plan.refinement);
  plan.options = settings.options;
  plan.options.eigenfunctions = plan.factors != SchurExtractor::Factors::discard;
  plan.options.rounds_interior = plan.factors == SchurExtractor::Factors::keep_rounded;

  refuse_if(mesh.has_triangles() && marks(settings) && strategy_of(settings) == Strategy::hp,
            "Discretization/Cells",
            "simplices have one degree, so marked steps of `hp` need quadrilaterals or hexahedra; use "
            "`adaptive`, or give a Tolerance alone");
  if (plan.task != Task::source && plan.task != Task::scattering) {
    check_search(mesh, facts.problem(), plan.options);
    const bool has_deal_ii_elements =
        !mesh.has_triangles() || (mesh.dimension() == 2 && plan.degree <= 2 && !predicts(settings));
    refuse_if(
        needs.second_assembly && !has_deal_ii_elements, "Output/Full residual",
        "the second assembly needs quadrilaterals or hexahedra, or triangles of a fixed degree up to 2");
  }
  return plan;
}

}  // namespace steklov
