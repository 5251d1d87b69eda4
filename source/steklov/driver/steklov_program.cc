#include <steklov/discretization/sparse_pencil.h>

#include <iostream>

#include "steklov/driver/console.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/driver/programs.h"
#include "steklov/output/reporting.h"
#include "steklov/output/sign.h"
#include "steklov/stopwatch.h"

namespace steklov {
namespace {

constexpr const char* usage =
    "Usage: steklov FILE.prm [options]\n"
    "Finds all Steklov eigenvalues in a region of the complex plane. An empty file solves the unit disk.";

ExitStatus run(const Setup& setup) {
  const Stopwatch watch;
  Folder folder(setup.directory);
  const Mesh mesh = make_first_mesh(setup);
  const double meshing = watch.seconds();
  const Solution solution = solve(mesh, setup.problem, setup.options);
  Report report;
  Cycle& cycle = report.cycles.emplace_back();
  cycle.dofs = solution.space.n_unknowns();
  cycle.boundary_dofs = solution.boundary_mass.rows();
  cycle.cells = mesh.n_cells();
  cycle.max_degree = mesh.max_degree();
  cycle.seconds = solution.seconds;
  for (std::size_t i = 0; i < solution.spectrum.eigenvalues.size(); ++i) {
    cycle.eigenvalues.push_back(report_eigenvalue(solution.spectrum, i));
  }
  if (setup.wants_full_residual) {
    const SparsePencil pencil(mesh, setup.problem);
    for (ReportedEigenvalue& row : cycle.eigenvalues) {
      row.full_residual = pencil.residual(row.value, solution.eigenfunctions[row.source]);
    }
  }
  report.search = search_summary(solution.spectrum);
  report.seconds = solution.seconds;
  report.seconds.mesh += meshing;
  if (setup.classical_sign) {
    report = with_classical_sign(report);
  }
  print_cycle(std::cout, report, false);
  print_verdict(std::cout, report, true);
  print_warnings(report.search.warnings);
  for (const auto& output : setup.outputs) {
    output->write({report, solution, setup.problem, {}, &mesh}, folder);
  }
  report.seconds.total = watch.seconds();
  publish(folder, report, setup.store.as_prm(false));
  return report.search.complete ? ExitStatus::solved : ExitStatus::incomplete;
}

}  // namespace

int steklov_main(int argc, const char* const* argv) {
  return run_guarded([&] {
    const CommandLine command(argc, argv, "steklov", usage);
    if (command.is_answered) {
      return ExitStatus::solved;
    }
    const std::vector<Assignment> assignments =
        command.assignments(command.files.empty() ? std::nullopt : std::optional(command.files.front()));
    Setup setup(assignments);
    if (command.print_if_asked(setup.store)) {
      return ExitStatus::solved;
    }
    if (command.files.size() != 1) {
      throw InputError("give one parameter file; see steklov --help");
    }
    print_warnings(setup.store.warnings());
    catch_interrupts();
    setup.options.search.progress = make_progress(command.is_quiet);
    try {
      return run(setup);
    } catch (const ParameterError& error) {
      throw InputError(setup.store.locate(error));
    }
  });
}

}  // namespace steklov
