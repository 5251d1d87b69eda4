#include <iostream>

#include "steklov/base/processes.h"
#include "steklov/base/stopwatch.h"
#include "steklov/driver/console.h"
#include "steklov/driver/eigenvalue_run.h"
#include "steklov/driver/inverse_run.h"
#include "steklov/driver/programs.h"
#include "steklov/driver/scattering_run.h"
#include "steklov/output/reporting.h"
#include "steklov/output/sign.h"

namespace steklov {
namespace {

constexpr const char* steklov_usage =
    "Usage: steklov FILE.prm [options]\n"
    "Finds all Steklov eigenvalues in a region of the complex plane. An empty file solves the unit disk.";

ExitStatus find_eigenvalues(const Setup& setup) {
  const Stopwatch watch;
  Folder folder(setup.directory);
  const Team team = Team::world();
  std::vector<std::shared_ptr<Output>> outputs;
  std::copy_if(setup.outputs.begin(), setup.outputs.end(), std::back_inserter(outputs),
               [&](const auto& output) { return team.is_first() || output->runs_on_all_processes(); });
  const auto as_asked = [&](const Report& report) {
    return setup.classical_sign ? with_classical_sign(report) : report;
  };
  const Outcome outcome = run_eigenproblem(setup, [&](const Outcome& so_far, const Mesh& mesh) {
    const Report report = as_asked(so_far.report);
    print_cycle(std::cout, report, setup.refinement.strategy != Strategy::none);
    for (const auto& output : outputs) {
      output->write_cycle({report, *so_far.solution, setup.problem, so_far.indicators}, mesh, folder);
    }
  });

  Report report = as_asked(outcome.report);
  print_study(std::cout, report);
  print_verdict(std::cout, report, true);
  print_warnings(report.search.warnings);
  for (const auto& output : outputs) {
    output->write({report, *outcome.solution, setup.problem, outcome.indicators}, folder);
  }
  report.seconds.total = watch.seconds();
  // No file appears until every process has written its own, and results.json appears last.
  team.wait();
  if (!team.is_first()) {
    folder.commit();
  }
  team.wait();
  if (team.is_first()) {
    publish(folder, report, setup.store.as_prm(false));
  }
  return outcome.is_success() ? ExitStatus::solved : ExitStatus::incomplete;
}

}  // namespace

int steklov_main(int argc, const char* const* argv) {
  return run_guarded([&] {
    const CommandLine command(argc, argv, "steklov", steklov_usage);
    if (command.is_answered) {
      return ExitStatus::solved;
    }
    Setup setup(
        command.assignments(command.files.empty() ? std::nullopt : std::optional(command.files.front())));
    if (command.print_if_asked(setup.store)) {
      return ExitStatus::solved;
    }
    if (command.files.size() != 1) {
      throw InputError("give one parameter file; see steklov --help");
    }
    print_warnings(setup.store.warnings());
    if (Team::world().size() == 1) {
      catch_interrupts();
    }
    setup.options.search.progress = make_progress(command.is_quiet);
    try {
      if (setup.source.data) {
        return run_source_problem(setup);
      }
      if (setup.scattering.directions > 0) {
        return run_scattering(setup);
      }
      if (!setup.detection.data_file.empty() || !setup.recovery.unknowns.empty()) {
        return run_inverse_problem(setup);
      }
      return setup.sweep.parameter.empty() ? find_eigenvalues(setup) : run_sweep(setup);
    } catch (const ParameterError& error) {
      throw InputError(setup.store.locate(error));
    }
  });
}

}  // namespace steklov
