#include "steklov/base/processes.h"
#include "steklov/driver/interrupts.h"
#include "steklov/driver/programs.h"
#include "steklov/driver/progress_line.h"
#include "steklov/driver/runs.h"
#include "steklov/output/results_file.h"

namespace steklov {
namespace {

constexpr const char* steklov_usage =
    "Usage: steklov FILE.prm [options]\n"
    "Finds all Steklov eigenvalues in a region of the complex plane. An empty file solves the unit disk.";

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
    const ProgressLine progress(command.is_quiet);
    setup.set_progress(progress.callback());
    setup.host.wants_every_table = command.wants_every_table;
    const InterruptScope scope(setup.progress());
    Folder folder = located(setup, [&] { return Folder(setup.directory, setup.store.files()); });
    // Several processes are simply killed, which leaves earlier results whole too.
    if (Communicator::world().size() == 1) {
      catch_interrupts(
          setup.directory, setup.store.files(),
          setup.sweep.parameter.empty() ? "interrupted" : "interrupted; the same command resumes the sweep");
      setup.host.on_cycle = [&, record = std::optional<Record>()](const Report& report,
                                                                  const Plan& plan) mutable {
        keep_for_interrupt(report, record ? *record : record.emplace(setup.record(to_json(plan))),
                           !setup.prints_every_table());
      };
    }
    return located(setup, [&] { return run(setup, folder); });
  });
}

}  // namespace steklov
