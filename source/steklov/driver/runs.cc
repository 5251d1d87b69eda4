#include "steklov/driver/runs.h"

#include "steklov/base/processes.h"
#include "steklov/base/stopwatch.h"
#include "steklov/base/text.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/driver/statement.h"
#include "steklov/output/named_parts.h"
#include "steklov/output/reporting.h"
#include "steklov/output/results_file.h"
#include "steklov/output/sign.h"

namespace steklov {
namespace {

std::vector<std::shared_ptr<Output>> own_outputs(const Setup& setup, const Outcome& outcome) {
  const bool has_own_cells = outcome.solution->space.table().communicator.size() > 1;
  std::vector<std::shared_ptr<Output>> outputs;
  std::copy_if(
      setup.outputs.begin(), setup.outputs.end(), std::back_inserter(outputs), [&](const auto& output) {
        return Communicator::world().is_first() || (has_own_cells && output->runs_on_all_processes());
      });
  return outputs;
}

}  // namespace

PlannedOutcome find_eigenvalues(const Setup& setup, Folder& folder) {
  const Stopwatch watch;
  const bool prints_every_table = setup.prints_every_table();
  std::ostream& out = setup.host.out();
  NamedParts parts;
  std::size_t cycles = 0;
  PlannedOutcome outcome =
      run_eigenproblem(setup, [&](const Outcome& so_far, const Mesh& mesh, const Plan& plan) {
        const Report report = with_sign_of(setup, so_far.report);
        const bool refines = plan.refinement.stepping != Stepping::none;
        if (refines && setup.host.on_cycle) {
          setup.host.on_cycle(report, plan);
        }
        if (prints_every_table) {
          print_cycle(out, report, refines);
        } else {
          print_cycle_in_brief(out, report);
        }
        if (cycles++ == 0) {
          parts = name_parts(mesh, setup.problem.boundary);
        }
        for (const auto& output : own_outputs(setup, so_far)) {
          output->write_cycle({report, *so_far.solution, setup.problem, so_far.indicators}, mesh, folder);
        }
      });
  outcome.report = with_sign_of(setup, outcome.report);
  outcome.report.parts = std::move(parts);
  if (!prints_every_table) {
    const std::size_t kept = outcome.report.cycles.size();
    out << (kept < cycles ? text("The table is that of cycle ", kept - 1, ", which has the least estimate.\n")
                          : "")
        << '\n';
    print_table(out, outcome.report);
  }
  print_study(out, outcome.report);
  print_cycles(out, outcome.report);
  print_verdict(out, outcome.report);
  print_mode(out, outcome.plan.mode);
  setup.host.show_warnings(outcome.report.search.warnings);
  outcome.report.seconds.total = watch.seconds();
  return outcome;
}

void write_eigenvalues(const Setup& setup, const PlannedOutcome& outcome, Folder& folder) {
  const Stopwatch watch;
  Report report = outcome.report;
  for (const auto& output : own_outputs(setup, outcome)) {
    output->write({report, *outcome.solution, setup.problem, outcome.indicators}, folder);
  }
  report.seconds.total += watch.seconds();
  publish(folder, to_json(report), setup.record(to_json(outcome.plan)));
}

ExitStatus run(const Setup& setup, Folder& folder) {
  if (setup.settings.task == Task::sweep) {
    check_sweep(setup);
  }
  print_statement(setup.host.out(), setup);
  switch (setup.settings.task) {
    case Task::sweep:
      return run_sweep(setup, folder);
    case Task::source:
      return run_source_problem(setup, folder);
    case Task::scattering:
      return run_scattering(setup, folder);
    case Task::inverse:
      return run_inverse_problem(setup, folder);
    default:
      const PlannedOutcome outcome = find_eigenvalues(setup, folder);
      write_eigenvalues(setup, outcome, folder);
      return outcome.is_success() ? ExitStatus::solved : ExitStatus::incomplete;
  }
}

}  // namespace steklov
