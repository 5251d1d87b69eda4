#include "steklov/driver/eigenvalue_run.h"

#include <steklov/discretization/sparse_pencil.h>

#include "steklov/base/stopwatch.h"
#include "steklov/driver/constant_derivatives.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/driver/reference_run.h"
#include "steklov/output/sign.h"
#include "steklov/refinement/cycles.h"
#include "steklov/spectrum/orders.h"
#include "steklov/study/convergence.h"

namespace steklov {
namespace {

void add_full_residuals(const Mesh& mesh, const Problem& problem, const Solution& solution, Cycle& cycle) {
  std::map<unsigned, SparsePencil> by_order;
  for (ReportedEigenvalue& row : cycle.eigenvalues) {
    const auto pencil = by_order.try_emplace(solution.spectrum.eigenvalues[row.source].block, mesh,
                                             problem_of_entry(solution, problem, row.source));
    row.full_residual = pencil.first->second.residual(row.value, solution.eigenfunctions[row.source]);
  }
}

void add_derivatives(const Mesh& mesh, const Problem& problem, const Plan& plan, const Solution& solution,
                     Report& report) {
  for (const auto& kind : plan.domain_kinds) {
    if (const auto reason = kind->why_no_derivatives(solution, problem)) {
      report.search.warnings.push_back("there is no derivative by k: " + *reason);
      return;
    }
  }
  Cycle& cycle = report.cycles.back();
  const auto by_material = derivatives(solution, problem);
  for (ReportedEigenvalue& row : cycle.eigenvalues) {
    for (const auto& [material, part] : by_material[row.source]) {
      Derivatives& sum = row.derivatives[mesh.material_name(material)];
      sum = {sum.by_index + part.by_index, sum.by_wavenumber + part.by_wavenumber};
    }
  }
}

}  // namespace

Report with_sign_of(const Setup& setup, const Report& report) {
  return setup.classical_sign ? with_classical_sign(report) : report;
}

PlannedOutcome run_eigenproblem(const Setup& setup, const AfterCycle& after_cycle) {
  const Stopwatch watch;
  FirstMesh first = make_first_mesh(setup);
  Mesh& mesh = first.mesh;
  const Plan& plan = first.plan;
  const double meshing_seconds = watch.seconds();
  const bool is_study = plan.refinement.stepping == Stepping::global;
  History last_history;
  const auto observer = [&](Outcome& outcome, const Assessment& assessment, const History& history) {
    Report& report = outcome.report;
    report.seconds.mesh += report.cycles.size() == 1 ? meshing_seconds : 0;
    if (setup.wants_full_residual) {
      add_full_residuals(mesh, setup.problem, assessment.solution, report.cycles.back());
    }
    if (setup.wants_derivatives) {
      add_derivatives(mesh, setup.problem, plan, assessment.solution, report);
    }
    if (!setup.differentiated.empty()) {
      add_constant_derivatives(setup, mesh, assessment, report);
    }
    for (const auto& kind : plan.domain_kinds) {
      kind->complete(mesh, assessment.solution, plan.refinement.accuracy, plan.options.search, report);
    }
    if (is_study && report.cycles.size() > 1) {
      report.study = make_study(history, report.cycles.back(),
                                closed_form_of(setup, mesh, report).value_or(Reference()));
    }
    last_history = history;
    if (after_cycle) {
      after_cycle(outcome, mesh, plan);
    }
  };
  PlannedOutcome outcome{run_cycles(mesh, setup.problem, plan.options, plan.refinement, observer), plan};
  Report& report = outcome.report;
  if (setup.settings.refines_without_tolerance() && setup.settings.task == Task::eigenvalues) {
    const Reference reference = find_reference(setup, mesh, outcome);
    measure_errors(reference, report);
    if (is_study && report.cycles.size() > 1) {
      report.study = make_study(last_history, report.cycles.back(), reference);
    }
  }
  return outcome;
}

}  // namespace steklov
