#include "steklov/base/processes.h"
#include "steklov/base/stopwatch.h"
#include "steklov/base/text.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/driver/eigenvalue_run.h"
#include "steklov/driver/fitted_model.h"
#include "steklov/driver/runs.h"
#include "steklov/output/inverse_results.h"
#include "steklov/output/reporting.h"
#include "steklov/output/vtu.h"
#include "steklov/study/scattering/cylindrical_waves.h"

namespace steklov {
namespace {

double checked_disk_radius(const Setup& setup) {
  require_plane_helmholtz(setup.problem, setup.mesh.dimension, "Detection/Data file");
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

/// Prints and writes all of a detection, and returns its part of results.json.
Json run_detection(const Setup& setup, Folder& folder, std::vector<ObservedEigenvalue>& observed) {
  const Stopwatch watch;
  const double radius = checked_disk_radius(setup);
  std::vector<std::string> of_file;
  const ScatteringData data = read_scattering_data(setup.detection.data_file, radius, of_file);
  constexpr std::size_t fewest = 6;  // the entries of the orders 0 and ±1
  if (data.samples.size() < fewest) {
    throw ParameterError("Detection/Data file", "too few samples to tell a scatterer from noise");
  }
  // parameters.prm spells out the defaults, and must repeat the run.
  const bool is_automatic = setup.options.search.count == 0 &&
                            setup.store.has_default_value("Search/Real range") &&
                            setup.store.has_default_value("Search/Imaginary range");
  Detected detected = detect(data, setup.problem.wavenumber, radius, setup.options.search, is_automatic);
  std::vector<std::string>& warnings = detected.report.search.warnings;
  warnings.insert(warnings.begin(), of_file.begin(), of_file.end());
  detected.report.cycles.back().seconds.total = watch.seconds();
  for (const ReportedEigenvalue& row : detected.report.cycles.back().eigenvalues) {
    observed.insert(observed.end(), row.multiplicity, {row.value, row.uncertainty});
  }
  const Report report = with_sign_of(setup, detected.report);
  print_detection(setup.host.out(), detected, data);
  print_cycle(setup.host.out(), report, false);
  print_verdict(setup.host.out(), report, false);
  setup.host.show_warnings(report.search.warnings);
  if (Team::world().is_first()) {
    folder.write("eigenvalues.csv", [&](std::ostream& out) { write_eigenvalue_csv(out, report); });
    folder.write("detection-data.csv", [&](std::ostream& out) { write_data_csv(out, data); });
  }
  Json results = to_json(report);
  results["detection"] = to_json(detected, data);
  return results;
}

/// Adds to the results of a detection, if there was one.
void run_recovery(const Setup& setup, FittedModel& model, std::vector<ObservedEigenvalue> observed,
                  Folder& folder, Json& results) {
  const double sign = setup.classical_sign ? -1 : 1;
  const RecoveryProblem problem = model.problem_for(std::move(observed));
  const Recovered recovered = recover(problem);
  const FittedModel::Solved last = model.solve_at(recovered.best.values, recovered.tolerance, false);
  setup.host.out() << (results.is_null() ? "" : "\n");
  print_recovery(setup.host.out(), recovered, problem);
  setup.host.show_warnings(recovered.warnings);
  if (results.is_null()) {
    results = to_json(with_sign_of(setup, last.outcome.report));
    results.erase("cycles");
  }
  results["dimension"] = setup.mesh.dimension;
  results["recovery"] = to_json(recovered, problem, sign);
  for (const std::string& warning : recovered.warnings) {
    results["warnings"].push_back(warning);
  }
  if (Team::world().is_first()) {
    // Not eigenvalues.csv, which may be the very file that was fitted.
    folder.write("fit.csv", [&](std::ostream& out) { write_fit_csv(out, recovered, problem, sign); });
  }
  if (Team::world().is_first() || last.outcome.solution->space.table().team.size() > 1) {
    write_vtu(folder, "medium", last.outcome.solution->space, {{}, {}, &last.setup->problem, {}});
  }
}

}  // namespace

ExitStatus run_inverse_problem(const Setup& setup, Folder& folder) {
  const Stopwatch watch;
  const bool detects = !setup.detection.data_file.empty();
  // Its faults are reported before any long work.
  const auto model = setup.recovery.unknowns.empty() ? nullptr : std::make_unique<FittedModel>(setup);
  std::vector<ObservedEigenvalue> observed;
  std::vector<std::string> of_file;
  if (!detects) {
    observed = read_eigenvalues(setup.recovery.eigenvalues_file, of_file);
    setup.host.show_warnings(of_file);
    for (ObservedEigenvalue& eigenvalue : observed) {
      eigenvalue.value *= setup.classical_sign ? -1 : 1;
    }
  }
  if (detects) {
    require_known_disk(setup);
  }
  Json results = detects ? run_detection(setup, folder, observed) : Json();
  if (model && observed.empty()) {
    throw ParameterError("Recovery/Unknowns",
                         "no eigenvalue was detected in the region, so there is nothing to fit");
  }
  if (model) {
    run_recovery(setup, *model, std::move(observed), folder, results);
  }
  for (const std::string& warning : of_file) {
    results["warnings"].push_back(warning);
  }
  results["seconds"] = {{"total", watch.seconds()}};
  publish(folder, results, setup.record());
  return results["complete"] == true && (!model || results["recovery"]["converged"] == true)
             ? ExitStatus::solved
             : ExitStatus::incomplete;
}

}  // namespace steklov
