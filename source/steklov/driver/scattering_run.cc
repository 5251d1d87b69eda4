#include <boost/format.hpp>

#include "steklov/base/stopwatch.h"
#include "steklov/base/text.h"
#include "steklov/base/time_left.h"
#include "steklov/driver/runs.h"
#include "steklov/driver/simulated_medium.h"
#include "steklov/driver/statement.h"
#include "steklov/output/inverse_results.h"
#include "steklov/output/results_file.h"
#include "steklov/output/vtu.h"

namespace steklov {
namespace {

void print_simulation(const Setup& setup, const Simulated& simulated) {
  const Space& space = simulated.space;
  setup.host.out() << boost::format("%d unknowns, %d cells, degree %d") % space.n_unknowns() %
                          space.n_cells() % space.degree(0);
  if (simulated.error_estimate) {
    setup.host.out() << boost::format(": error estimate %.1e") % *simulated.error_estimate;
  }
  setup.host.out() << std::endl;
}

SimulatedMedium simulate_at(const Setup& setup, std::optional<double> wavenumber) {
  const auto print = [&](const Simulated& cycle) {
    setup.host.out() << at_wavenumber(wavenumber);
    print_simulation(setup, cycle);
  };
  if (!wavenumber) {
    return simulate_medium(setup, print);
  }
  std::vector<Assignment> assignments = setup.assignments;
  assignments.push_back(parse_override("Medium/Wavenumber=" + shortest(*wavenumber)));
  return simulate_medium(Setup(std::move(assignments), setup.host), print);
}

}  // namespace

ExitStatus run_scattering(const Setup& setup, Folder& folder) {
  const Stopwatch watch;
  std::vector<std::optional<double>> wavenumbers(setup.scattering.wavenumbers.begin(),
                                                 setup.scattering.wavenumbers.end());
  wavenumbers.resize(std::max<std::size_t>(wavenumbers.size(), 1));
  std::vector<ScatteringData> data;
  std::vector<std::string> warnings;
  std::optional<double> error_estimate;
  bool is_met = true;
  Json results;
  Json plan;
  const TimedSteps timed(wavenumbers.size(), TimeLeft::Growth::none);
  for (const std::optional<double>& wavenumber : wavenumbers) {
    const SimulatedMedium medium = simulate_at(setup, wavenumber);
    timed.finish_one();
    const Simulated& simulated = medium.simulated;
    data.push_back(
        as_data(simulated.values, setup.scattering, setup.settings.options.search.seed + data.size()));
    data.back().wavenumber = medium.surroundings->problem.wavenumber;
    data.back().names_wavenumber = wavenumber.has_value();
    for (const std::string& warning : medium.warnings) {
      warnings.push_back(at_wavenumber(wavenumber) + warning);
    }
    error_estimate = std::max(error_estimate, simulated.error_estimate);
    is_met = is_met && !simulated.shortfall;
    if (data.size() == wavenumbers.size()) {  // the shortest waves stand for the mesh and the medium
      results = {{"complete", true},
                 {"dofs", simulated.space.n_unknowns()},
                 {"dimension", 2},
                 {"cells", simulated.space.n_cells()},
                 {"max_degree", simulated.space.degree(0)},
                 {"eigenvalues", Json::array()},
                 {"warnings", warnings},
                 {"scattering",
                  {{"samples", data.size() * data[0].samples.size()}, {"noise", setup.scattering.noise}}}};
      plan = to_json(medium.plan);
      if (medium.plan.mode == Mode::tolerance) {
        results["goal_reached"] = is_met;
      }
      write_vtu(folder, "medium", simulated.space, {{}, {}, &medium.surroundings->problem, {}});
    }
  }
  if (error_estimate) {
    results["scattering"]["error_estimate"] = *error_estimate;
  }
  const std::string file = data[0].is_near_field ? "near-field.csv" : "far-field.csv";
  folder.write(file, [&](std::ostream& out) { write_data_csv(out, data); });
  results["seconds"] = {{"total", watch.seconds()}};
  publish(folder, results, setup.record(plan));
  setup.host.out() << results["scattering"]["samples"] << " values are in "
                   << (folder.path() / file).lexically_normal().string() << '.'
                   << (results.value("goal_reached", false) ? " The tolerance is met.\n" : "\n");
  print_mode(setup.host.out(), setup.settings.mode());
  setup.host.show_warnings(warnings);
  return is_met ? ExitStatus::solved : ExitStatus::incomplete;
}

}  // namespace steklov
