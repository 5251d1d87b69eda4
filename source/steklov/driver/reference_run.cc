#include "steklov/driver/reference_run.h"

#include <iomanip>

#include "steklov/base/interrupted.h"
#include "steklov/base/text.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/refinement/cycles.h"
#include "steklov/study/domain_kinds.h"

namespace steklov {
namespace {

/// Empty unless the problem is the plain one on a disk.
std::vector<Complex> exact_eigenvalues(const Setup& setup, const Mesh& mesh, const rim::Region& region) {
  const Problem& problem = setup.problem;
  const std::optional<double> radius = setup.geometry->disk_radius();
  const std::set<unsigned> materials = mesh.materials();
  const auto index_of = [&](unsigned material) {
    return problem.wavenumber == 0 ? Complex(0)
                                   : problem.medium->constant_index(material, problem.wavenumber);
  };
  const std::optional<Complex> index = index_of(*materials.begin());
  if (!radius || setup.domain.shapes.has_boundary() || !setup.settings.domain_kinds.empty() ||
      !problem.boundary.robin.empty() || !index || moduli_may_vary(problem) || problem.boundary.weight ||
      !problem.boundary.neumann.empty() || !problem.boundary.dirichlet.empty() ||
      std::any_of(materials.begin(), materials.end(),
                  [&](unsigned other) { return index_of(other) != index; })) {
    return {};
  }
  return problem.equation->disk_eigenvalues(site_at(problem, {}, *materials.begin(), mesh.dimension()),
                                            *radius, region.re_min);
}

/// The experiment's problem, to a tolerance. Its search reaches further, since the limits may lie beyond the
/// list.
Settings reference_settings(Settings settings, const Report& experiment) {
  const Cycle& last = experiment.cycles.back();
  const bool is_plane = settings.dimension == 2;
  const double error = likely_error(experiment);
  constexpr double eleven_digits = 1e-11;
  // In a solid each digit takes ten times as long.
  settings.accuracy.absolute = std::max(error / (is_plane ? 1e4 : 100), eleven_digits * last.scale);
  // A fair cost is about that of ten of the experiment's last solves.
  settings.max_unknowns = static_cast<unsigned>(
      std::clamp(10 * static_cast<double>(last.dofs), is_plane ? 5e4 : 2e4, is_plane ? 1e6 : 3e5));
  settings.cells = Cells::automatic;
  settings.steps = Steps::automatic;
  settings.strategy.reset();
  settings.degree = settings.global_refinements = settings.cycles = settings.max_degree = std::nullopt;
  settings.has_other_estimator = settings.tunes_marking = false;

  settings.options.pencil_kind = PencilKind::automatic;
  rim::Settings& search = settings.options.search;
  search.method = rim::Method::accelerated;
  search.verification = rim::Verification::probe;
  search.record_boxes = false;
  search.precision = std::min(search.precision, rim::Settings().precision);
  if (search.count > 0) {
    constexpr unsigned further = 2;
    search.count = further;
    for (const ReportedEigenvalue& row : last.eigenvalues) {
      search.count += row.multiplicity;
    }
  } else {
    constexpr double doubt = 3;
    // It keeps away from 0, where the values of some problems accumulate.
    const double to_zero = search.region.distance(0);
    search.region = search.region.grown(to_zero > 0 ? std::min(doubt * error, to_zero / 2) : doubt * error);
  }
  return settings;
}

/// Empty if the run cannot vouch for its list.
std::optional<Outcome> accurate_run(const Setup& setup, Settings settings) {
  Mesh mesh = make_coarse_mesh(setup, mesh_request(settings, {}));
  add_kind_of(mesh, settings.domain_kinds);
  const Plan plan = make_plan(settings, MeshFacts(mesh, setup.problem), {}, Communicator::world().size());
  mesh.set_degree(plan.degree);
  if (plan.sharing != Sharing::alone) {
    mesh.replicate();
  }
  bool is_resolved = false;
  Outcome outcome = run_cycles(mesh, setup.problem, plan.options, plan.refinement,
                               [&](Outcome& /*so_far*/, const Assessment& assessment,
                                   const History& /*history*/) { is_resolved = assessment.is_resolved; });
  if (outcome.was_interrupted) {
    throw Interrupted();
  }
  return is_resolved && outcome.report.search.complete ? std::optional(std::move(outcome)) : std::nullopt;
}

Reference run_reference(const Setup& setup, const Report& experiment) {
  Settings settings = reference_settings(setup.settings, experiment);
  std::optional<Outcome> outcome = accurate_run(setup, settings);
  if (!outcome) {
    return {{}, false, "No reference can be had at a fair cost."};
  }
  const bool is_met = outcome->is_success();
  // A run that foresees its failure stops early. With half the missing digits it may get much further.
  const double reached = likely_error(outcome->report);
  constexpr double far_short = 10;
  if (!is_met && reached > far_short * settings.accuracy.absolute &&
      3 * outcome->report.cycles.back().dofs < settings.max_unknowns.value()) {
    settings.accuracy.absolute = std::sqrt(settings.accuracy.absolute * reached);
    if (auto second = accurate_run(setup, settings); second && likely_error(second->report) < reached) {
      outcome = std::move(second);
    }
  }
  Reference reference{limits_in(outcome->report.cycles.back(), experiment), false, ""};
  double doubt = 0;
  for (const auto& entry : reference.limits) {
    doubt = std::max(doubt, entry.second.doubt);
  }
  reference.account =
      text("The reference is a run to a tolerance, with estimates up to ", std::scientific,
           std::setprecision(1), doubt, ".",
           is_met ? "" : " No better one can be had at a fair cost, so smaller errors are left empty.");
  return reference;
}

}  // namespace

std::optional<Reference> closed_form_of(const Setup& setup, const Mesh& mesh, const Report& report) {
  const std::vector<Complex> exact = setup.settings.wants_reference
                                         ? exact_eigenvalues(setup, mesh, report.search.region)
                                         : std::vector<Complex>();
  return exact.empty() ? std::nullopt : std::optional(closed_form_reference(report, exact));
}

Reference find_reference(const Setup& setup, const Mesh& mesh, const Outcome& experiment) {
  if (!setup.settings.wants_reference) {
    return {{}, false, "Refinement/Reference is none."};
  }
  if (const std::optional<Reference> known = closed_form_of(setup, mesh, experiment.report)) {
    return *known;
  }
  const std::string interrupted = "There is no reference, since the run was interrupted.";
  if (experiment.was_interrupted || experiment.report.cycles.back().eigenvalues.empty()) {
    return {{}, false, experiment.was_interrupted ? interrupted : "An empty list needs no reference."};
  }
  try {
    return run_reference(setup, experiment.report);
  } catch (const Interrupted&) {
    if (Communicator::world().size() > 1) {
      throw;
    }
    return {{}, false, interrupted};
  } catch (const InputError& refusal) {
    require_of_all_processes(refusal);
    return {{}, false, text("There is no reference: ", refusal.what(), ".")};
  }
}

}  // namespace steklov
