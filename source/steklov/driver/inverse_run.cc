#include "steklov/base/processes.h"
#include "steklov/base/stopwatch.h"
#include "steklov/base/text.h"
#include "steklov/base/time_left.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/driver/eigenvalue_run.h"
#include "steklov/driver/fitted_model.h"
#include "steklov/driver/runs.h"
#include "steklov/output/inverse_results.h"
#include "steklov/output/reporting.h"
#include "steklov/output/results_file.h"
#include "steklov/output/vtu.h"
#include "steklov/study/scattering/cylindrical_waves.h"

namespace steklov {
namespace {

double checked_disk_radius(const Setup& setup) {
  require_plane_helmholtz(setup.problem, setup.settings.dimension, "Detection/Data file");
  const std::optional<double> radius = setup.geometry->disk_radius();
  if (!radius) {
    throw ParameterError("Geometry/Model",
                         "detection gives the eigenvalues of a disk around the scatterer; put other shapes "
                         "in Geometry/Inclusions");
  }
  return *radius;
}

void require_known_disk(const Setup& setup) {
  for (const std::string& name : setup.recovery.unknowns) {
    if (setup.constants.enters(name, "geometry") || setup.constants.enters(name, "medium")) {
      std::vector<Assignment> moved = setup.assignments;
      const double value = setup.constants.find(name)->value;
      moved.push_back(assign_constant(name, value + 1e-9 * (std::abs(value) + 1e-9)));
      const Setup other(std::move(moved), setup.host);
      if (other.problem.wavenumber != setup.problem.wavenumber ||
          other.geometry->disk_radius() != setup.geometry->disk_radius()) {
        throw ParameterError(
            "Recovery/Unknowns",
            quote(name) + " sets the wavenumber or the disk's radius, which detection must know");
      }
    }
  }
}

/// Detects the eigenvalues at each wavenumber. If there are several, those that show nothing are named and
/// left out.
std::vector<Detected> detect_all(const Setup& setup, std::vector<std::string>& warnings) {
  const Stopwatch watch;
  const double radius = checked_disk_radius(setup);
  const double stated = setup.problem.wavenumber;
  std::vector<ScatteringData> data =
      read_scattering_data(setup.detection.data_file, stated, radius, warnings);
  if (!setup.store.has_default_value("Medium/Wavenumber") &&
      std::none_of(data.begin(), data.end(),
                   [&](const ScatteringData& own) { return std::abs(own.wavenumber / stated - 1) < 1e-4; })) {
    warnings.push_back(text("the data's column 'k' stands in place of Medium/Wavenumber = ", stated));
  }
  if (setup.detection.conjugate) {
    std::for_each(data.begin(), data.end(), std::mem_fn(&ScatteringData::conjugate));
  }
  std::vector<Detected> all = detect(std::move(data), setup.detection.set_up, radius,
                                     setup.settings.options.search, setup.has_default_search);
  const bool some_shows = std::any_of(all.begin(), all.end(), std::mem_fn(&Detected::shows_something));
  std::vector<Detected> kept;
  std::vector<std::string> blank;
  for (Detected& own : all) {
    if (some_shows ? own.shows_something : own.data.samples.size() >= fewest_samples) {
      own.report.cycles.back().seconds.total = watch.seconds() / static_cast<double>(all.size());
      kept.push_back(std::move(own));
    } else {
      blank.push_back(text(own.data.wavenumber));
    }
  }
  if (kept.empty()) {
    throw ParameterError("Detection/Data file", text("too few samples to tell a scatterer from noise",
                                                     all[0].calibration ? ", or no incident field" : "",
                                                     all.size() > 1 ? ", at every wavenumber" : ""));
  }
  if (!blank.empty()) {
    warnings.push_back("the data show nothing above their noise at k = " + join(blank) +
                       ", and are left out there");
  }
  return kept;
}

/// Adds the last cycle of one wavenumber to a report of all.
void append(Report own, std::optional<double> wavenumber, std::optional<Report>& all) {
  for (std::string& warning : own.search.warnings) {
    warning.insert(0, at_wavenumber(wavenumber));
  }
  std::vector<ReportedEigenvalue>& rows = own.cycles.back().eigenvalues;
  for (ReportedEigenvalue& row : rows) {
    row.wavenumber = wavenumber;
  }
  if (!all) {
    all = std::move(own);
    return;
  }
  Cycle& cycle = all->cycles.back();
  cycle.eigenvalues.insert(cycle.eigenvalues.end(), rows.begin(), rows.end());
  cycle.dofs = std::max(cycle.dofs, own.cycles.back().dofs);
  rim::Result& search = all->search;
  search.warnings.insert(search.warnings.end(), own.search.warnings.begin(), own.search.warnings.end());
  search.region = search.region.joined(own.search.region);
  search.complete = search.complete && own.search.complete;
}

/// Prints and writes all of a detection, and returns its part of results.json.
Json publish_detection(const Setup& setup, const std::vector<Detected>& detected,
                       const std::vector<std::string>& of_file, Folder& folder) {
  std::optional<Report> all;
  std::vector<ScatteringData> data;
  for (const Detected& own : detected) {
    const Report report = with_sign_of(setup, own.report);
    setup.host.out() << (all ? "\n" : "");
    print_detection(setup.host.out(), own, report);
    append(report, named_wavenumber(own.data), all);
    data.push_back(own.data);
  }
  std::vector<std::string>& warnings = all->search.warnings;
  warnings.insert(warnings.begin(), of_file.begin(), of_file.end());
  setup.host.show_warnings(warnings);
  if (Communicator::world().is_first()) {
    folder.write("eigenvalues.csv", [&](std::ostream& out) { write_eigenvalue_csv(out, *all); });
    folder.write("detection-data.csv", [&](std::ostream& out) { write_data_csv(out, data); });
  }
  Json results = to_json(*all);
  results["detection"] = to_json(detected, setup.classical_sign ? -1 : 1);
  return results;
}

RecoveryProblem problem_of_detected(FittedModel& model, const std::vector<Detected>& detected) {
  std::vector<ObservedEigenvalue> observed;
  for (const Detected& own : detected) {
    for (const ReportedEigenvalue& row : own.report.cycles.back().eigenvalues) {
      observed.insert(observed.end(), row.multiplicity,
                      {row.value, row.uncertainty, named_wavenumber(own.data)});
    }
  }
  if (observed.empty()) {
    throw ParameterError("Recovery/Unknowns",
                         "no eigenvalue was detected in the region, so there is nothing to fit");
  }
  // Echoes differ between wavenumbers, as the noise does.
  const auto count = static_cast<Index>(observed.size());
  Matrix correlation = Matrix::Zero(count, count);
  Index first = 0;
  for (const Detected& own : detected) {
    correlation.block(first, first, own.correlation.rows(), own.correlation.cols()) = own.correlation;
    first += own.correlation.rows();
  }
  return model.problem_for(std::move(observed), std::move(correlation));
}

/// Adds to the results of a detection, if there was one. The plan becomes that of the last solve.
void run_recovery(const Setup& setup, FittedModel& model, RecoveryProblem problem,
                  const std::vector<Detected>& detected, Folder& folder, Json& results, Json& plan) {
  const double sign = setup.classical_sign ? -1 : 1;
  std::optional<DataCheck> check;
  if (!detected.empty() && detected[0].shows_something) {
    check.emplace(detected, [&](const auto&... arguments) { return model.simulate_at(arguments...); });
    problem.explained = [&](const Eigen::VectorXd& constants) { return check->explained(constants); };
  }
  Recovered recovered = recover(problem);
  const std::optional<DataVerdict> verdict = check ? check->assess(problem, recovered) : std::nullopt;
  setup.host.out() << (results.is_null() ? "" : "\n");
  print_recovery(setup.host.out(), recovered, problem, verdict);
  setup.host.show_warnings(recovered.warnings);

  const std::vector<EigenvalueList> lists = lists_of(problem.observed);
  std::optional<Report> of_model;
  for (std::size_t list = results.is_null() ? 0 : lists.size() - 1; list < lists.size(); ++list) {
    const FittedModel::Solved solved =
        model.solve_at(list, recovered.best.values, recovered.tolerance, false);
    append(with_sign_of(setup, solved.outcome.report), problem.observed[lists[list].first].wavenumber,
           of_model);
    plan = to_json(solved.outcome.plan);
    const Space& space = solved.outcome.solution->space;
    if (list + 1 == lists.size() &&
        (Communicator::world().is_first() || space.table().communicator.size() > 1)) {
      write_vtu(folder, "medium", space, {{}, {}, &solved.setup->problem, {}});
    }
  }
  if (results.is_null()) {
    results = to_json(*of_model);
    results.erase("cycles");
  }
  results["dimension"] = setup.settings.dimension;
  results["recovery"] = to_json(recovered, problem, verdict, sign);
  for (const std::string& warning : recovered.warnings) {
    results["warnings"].push_back(warning);
  }
  if (Communicator::world().is_first()) {
    // The name is not eigenvalues.csv, which may be the very file that was fitted.
    folder.write("fit.csv", [&](std::ostream& out) { write_fit_csv(out, recovered, problem, sign); });
  }
  if (verdict) {
    folder.write("simulated-data.csv",
                 [&](std::ostream& out) { write_data_csv(out, verdict->alignment.simulated); });
  }
}

}  // namespace

ExitStatus run_inverse_problem(const Setup& setup, Folder& folder) {
  const Stopwatch watch;
  const TimedSteps timed(std::nullopt, TimeLeft::Growth::none);  // no solve is the last for sure
  // Its faults are reported before any long work.
  const auto model = setup.recovery.unknowns.empty() ? nullptr : std::make_unique<FittedModel>(setup);
  std::vector<std::string> of_file;
  Json results;
  Json plan = to_json(Task::inverse, setup.settings.mode());
  if (setup.detection.data_file.empty()) {
    std::vector<ObservedEigenvalue> observed = read_eigenvalues(setup.recovery.eigenvalues_file, of_file);
    setup.host.show_warnings(of_file);
    for (ObservedEigenvalue& eigenvalue : observed) {
      eigenvalue.value *= setup.classical_sign ? -1 : 1;
    }
    run_recovery(setup, *model, model->problem_for(std::move(observed), {}), {}, folder, results, plan);
    for (const std::string& warning : of_file) {
      results["warnings"].push_back(warning);
    }
  } else {
    require_known_disk(setup);
    const std::vector<Detected> detected = detect_all(setup, of_file);
    results = publish_detection(setup, detected, of_file, folder);
    if (model) {
      run_recovery(setup, *model, problem_of_detected(*model, detected), detected, folder, results, plan);
    }
  }
  results["seconds"] = {{"total", watch.seconds()}};
  publish(folder, results, setup.record(plan));
  return results["complete"] == true && (!model || results["recovery"]["converged"] == true)
             ? ExitStatus::solved
             : ExitStatus::incomplete;
}

}  // namespace steklov
