#include <rim/matrix_market.h>
#include <rim/solve.h>

#include <iostream>

#include "steklov/base/processes.h"
#include "steklov/base/side_by_side.h"
#include "steklov/base/stopwatch.h"
#include "steklov/base/text.h"
#include "steklov/driver/console.h"
#include "steklov/driver/programs.h"
#include "steklov/driver/progress_line.h"
#include "steklov/driver/setup.h"
#include "steklov/input/search_parameters.h"
#include "steklov/output/json.h"
#include "steklov/output/reporting.h"
#include "steklov/output/results_file.h"
#include "steklov/refinement/report_rows.h"

namespace steklov {
namespace {

constexpr const char* rim_usage =
    "Usage: rim A.mtx [B.mtx] [FILE.prm] [options]\n"
    "Finds all eigenvalues of A x = lambda B x in a region of the complex plane. Without B.mtx, B = I.";

struct Job {
  std::vector<std::string> matrices;
  rim::Settings settings;
  std::filesystem::path directory = "output";
  bool writes_vectors = false;
};

void declare(const Section& root, Job& job) {
  Constants::declare(root);
  declare_search(root.subsection("Search"), job.settings);
  const Section output = root.subsection("Output");
  output.add("Directory", job.directory, "The folder for the results.");
  output.add("Eigenvectors", job.writes_vectors, "Write eigenvectors.mtx: one column per multiplicity.");
  output.add("Boxes", job.settings.record_boxes, "Write boxes.csv: every explored box, with its indicator.");
}

/// Drops what only `steklov` reads, so that one parameter file can serve both programs.
std::vector<Assignment> own_assignments(std::vector<Assignment> assignments, const ParameterStore& own) {
  const Setup steklov(std::vector<Assignment>{});
  // The path is followed to where it leaves our keys. What lies deeper may belong to a plugin.
  const auto is_foreign = [&](const Assignment& assignment) {
    std::vector<std::string> path;
    for (const std::string& name : assignment.path) {
      path.push_back(name);
      if (!own.declares(path)) {
        return !assignment.is_override && steklov.store.declares(path);
      }
    }
    return false;
  };
  assignments.erase(std::remove_if(assignments.begin(), assignments.end(), is_foreign), assignments.end());
  return assignments;
}

rim::Result solve_files(const Job& job, Cycle& cycle) {
  const rim::SparseMatrix a = rim::read_matrix_market(job.matrices[0]);
  rim::SparseMatrix b(a.rows(), a.rows());
  b.setIdentity();
  if (job.matrices.size() == 2) {
    b = rim::read_matrix_market(job.matrices[1]);
  }
  cycle.dofs = a.rows();
  const double fill = static_cast<double>(a.nonZeros() + b.nonZeros()) /
                      std::pow(std::max({a.rows(), a.cols(), b.rows(), b.cols()}), 2);
  const Stopwatch watch;
  try {
    rim::Result result =
        fill > 0.1 ? rim::solve(Matrix(a), Matrix(b), job.settings) : rim::solve(a, b, job.settings);
    cycle.seconds.total = cycle.seconds.search = watch.seconds();
    return result;
  } catch (const InputError& error) {
    throw InputError(join(job.matrices) + ": " + error.what());
  }
}

ExitStatus run(const Job& job, const ParameterStore& store) {
  const Stopwatch watch;
  Folder folder(job.directory, {job.matrices.begin(), job.matrices.end()});
  Report report;
  Cycle& cycle = report.cycles.emplace_back();
  const rim::Result result = solve_files(job, cycle);
  for (std::size_t i = 0; i < result.eigenvalues.size(); ++i) {
    cycle.eigenvalues.push_back(report_eigenvalue(result, i));
  }
  report.search = search_summary(result);
  report.seconds = cycle.seconds;
  print_cycle(std::cout, report, false);
  print_verdict(std::cout, report);
  print_warnings(result.warnings);

  folder.write("eigenvalues.csv", [&](std::ostream& out) { write_eigenvalue_csv(out, report); });
  if (job.settings.record_boxes) {
    folder.write("boxes.csv", [&](std::ostream& out) { write_box_csv(out, report); });
  }
  if (job.writes_vectors) {
    folder.write("eigenvectors.mtx", [&](std::ostream& out) {
      rim::write_matrix_market(
          out, side_by_side(static_cast<Index>(cycle.dofs), result.eigenvalues, &rim::Eigenvalue::vectors));
    });
  }
  report.seconds.total = watch.seconds();
  publish(folder, to_json(report), {store.as_prm(false)});
  return result.complete ? ExitStatus::solved : ExitStatus::incomplete;
}

}  // namespace

int rim_main(int argc, const char* const* argv) {
  return run_guarded([&] {
    const CommandLine command(argc, argv, "rim", rim_usage);
    if (command.is_answered) {
      return ExitStatus::solved;
    }
    Job job;
    std::optional<std::string> parameter_file;
    for (const std::string& file : command.files) {
      const std::string extension = lower_case(std::filesystem::path(file).extension().string());
      if ((extension == ".prm" || extension == ".json" || extension == ".xml") && !parameter_file) {
        parameter_file = file;
      } else {
        job.matrices.push_back(file);
      }
    }
    ParameterStore store;
    declare(store.root(), job);
    Constants().apply(own_assignments(command.assignments(parameter_file), store), store);
    if (command.print_if_asked(store)) {
      return ExitStatus::solved;
    }
    if (job.matrices.empty() || job.matrices.size() > 2) {
      throw InputError("give one or two matrix files; see rim --help");
    }
    if (job.settings.count == 0 && job.settings.any_real_part && job.settings.any_imaginary_part) {
      throw InputError(
          "say which eigenvalues to find: set Search/Real range, Search/Imaginary range or Search/Count");
    }
    if (Communicator::world().size() > 1) {
      throw InputError("rim runs in one process, with threads");
    }
    print_warnings(store.warnings());
    const ProgressLine progress(command.is_quiet);
    job.settings.progress = progress.callback();
    try {
      return run(job, store);
    } catch (const ParameterError& error) {
      throw InputError(store.locate(error));
    }
  });
}

}  // namespace steklov
