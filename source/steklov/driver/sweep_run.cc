#include "steklov/driver/sweep_run.h"

#include <boost/algorithm/string/replace.hpp>

#include "steklov/base/stopwatch.h"
#include "steklov/base/text.h"
#include "steklov/base/time_left.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/driver/eigenvalue_run.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/driver/runs.h"
#include "steklov/driver/statement.h"
#include "steklov/output/checkpoint.h"
#include "steklov/output/eigenfunctions.h"
#include "steklov/output/reporting.h"
#include "steklov/output/results_file.h"
#include "steklov/output/sweep_results.h"

namespace steklov {
namespace {

std::vector<double> values_of(const Sweep& sweep) {
  std::vector<double> values = sweep.listed_values;
  for (unsigned i = 0; sweep.listed_values.empty() && i < sweep.steps; ++i) {
    values.push_back((sweep.range[0] * (sweep.steps - 1 - i) + sweep.range[1] * i) / (sweep.steps - 1));
  }
  return values;
}

/// The problem at one value. Throws InputError, with the sweep's line, if the value or the key is not valid.
std::unique_ptr<Setup> setup_at(const Setup& base, double value) {
  std::vector<Assignment> assignments = base.assignments;
  const Sweep& sweep = base.sweep;
  assignments.push_back(
      parse_override(sweep.parameter + "=" + boost::replace_all_copy(sweep.pattern, "{}", shortest(value))));
  assignments.back().origin =
      base.store.locate(ParameterError("Sweep/Parameter", "at the value " + shortest(value)));
  auto setup = std::make_unique<Setup>(assignments, base.host);
  setup->set_progress(base.progress());
  return setup;
}

/// The trace on the whole boundary, which every process gets.
Trace whole_trace(const Space& space, const Matrix& functions) {
  const Communicator& communicator = space.table().communicator;
  const Trace own = sample_trace(space, functions);
  const Matrix rows = own.values.transpose();
  const std::vector<Complex> values =
      communicator.gather(std::vector<Complex>(rows.data(), rows.data() + rows.size()));
  Trace all{communicator.gather(own.points),
            communicator.gather(own.normals),
            communicator.gather(own.weights),
            {}};
  all.values = Matrix::Map(values.data(), rows.rows(), static_cast<Index>(all.points.size())).transpose();
  return all;
}

/// Whether the files that a step has read are now otherwise. A mesh may come from further files, such as a
/// script's includes, so it is read again, and compared as it was read.
bool has_changed(const Setup& setup, const std::string& input) {
  const std::string files = setup.store.fingerprint_of_files();
  return input.rfind(files, 0) != 0 ||
         input !=
             files +
                 located(setup, [&] { return make_coarse_mesh(setup, setup.request()); }).notes().fingerprint;
}

/// Steps that have read the same from the same files need one look between them.
bool can_resume(const Setup& setup, const std::vector<double>& values,
                const std::vector<std::string>& inputs) {
  std::set<std::pair<std::vector<std::filesystem::path>, std::string>> seen;
  for (std::size_t step = 0; step < inputs.size(); ++step) {
    const std::unique_ptr<Setup> at = setup_at(setup, values.at(step));
    if (seen.emplace(at->store.files(), inputs[step]).second && has_changed(*at, inputs[step])) {
      return false;
    }
  }
  return true;
}

/// Solves, and adds the step to the record.
void solve_point(const Setup& setup, double value, Checkpoint& done) {
  const std::string files = setup.store.fingerprint_of_files();
  std::string of_mesh;
  PlannedOutcome outcome = located(setup, [&] {
    return run_eigenproblem(setup, [&](const Outcome& /*so_far*/, const Mesh& mesh, const Plan& /*plan*/) {
      of_mesh = mesh.notes().fingerprint;
    });
  });
  if (outcome.was_interrupted) {
    throw Interrupted();
  }
  Report& report = outcome.report;
  report.cycles.erase(report.cycles.begin(), report.cycles.end() - 1);
  report.study.clear();
  Cycle& cycle = report.cycles.back();
  const Space& space = outcome.solution->space;
  Trace trace = whole_trace(space, list_eigenfunctions(cycle, *outcome.solution, setup.problem).values);
  for (const auto& kind : outcome.plan.domain_kinds) {
    trace = kind->on_whole_boundary(std::move(trace), cycle.eigenvalues);
  }
  done.branches.follow(trace, space.n_components(), cycle.eigenvalues);
  report = with_sign_of(setup, report);

  const std::string label = setup.sweep.parameter + " = " + shortest(value) + ": ";
  setup.host.out() << label;
  print_cycle(setup.host.out(), report, false);
  for (std::string& warning : report.search.warnings) {
    warning.insert(0, label);
  }
  setup.host.show_warnings(report.search.warnings);
  Json point{{"value", value}};
  point.update(to_json(report));
  point.erase("cycles");
  point["plan"] = to_json(outcome.plan);
  done.points.push_back(std::move(point));
  done.inputs.push_back(files + of_mesh);
}

}  // namespace

void Sweep::declare(const Section& section) {
  section.add_custom(
      "Parameter", "",
      "If set, solve for many values of this key, such as `Medium/Wavenumber` or `Constants/a`.",
      [this](const std::string& key) {
        parameter = key;
        for (const char* fixed :
             {"sweep", "output", "source", "plugins", "scattering", "detection", "recovery"}) {
          if (lower_case(trim(std::string_view(key).substr(0, key.find('/')))) == fixed) {
            throw InputError(quote(key) + " cannot be swept");
          }
        }
      });
  section.add_custom("Range", "0, 1", "The first value and the last.", [this](const std::string& list) {
    range = parse_numbers(list);
    if (range.size() != 2) {
      throw InputError("expected 'first, last', with no decimal comma");
    }
  });
  section.add("Steps", steps, "The number of evenly spaced values.", 2, 100000);
  section.add_custom("Values", "", "A list to use in place of the range.",
                     [this](const std::string& list) { listed_values = parse_numbers(list); });
  section.add_custom("Template", "{}",
                     "The key's text, with `{}` for the value, as in `{} + 4i` or `core: {}`.",
                     [this](const std::string& given) {
                       pattern = given;
                       if (given.find("{}") == std::string::npos) {
                         throw InputError("it has no {} to put the value in");
                       }
                     });
}

void check_sweep(const Setup& setup) {
  for (const double value : values_of(setup.sweep)) {
    setup_at(setup, value);
  }
  const std::vector<std::string> path = parse_override(setup.sweep.parameter + "=0").path;
  const bool is_constant =
      path.size() == 1 ? !setup.store.declares(path) : lower_case(path[0]) == "constants";
  if (is_constant) {
    if (const auto objection = setup.constants.objection_to_varying(path.back())) {
      throw InputError(setup.store.locate(ParameterError("Sweep/Parameter", *objection)));
    }
  }
}

ExitStatus run_sweep(const Setup& setup, Folder& output) {
  // The first process keeps the record. The others only take part in each solve.
  const Communicator communicator = Communicator::world();
  Folder unwritten{Folder::InMemory()};
  Folder& folder = communicator.is_first() ? output : unwritten;
  const Stopwatch watch;
  const std::vector<double> values = values_of(setup.sweep);

  const Record record = setup.record({});  // the results have the plan of each step
  Checkpoint done(folder, setup.store.fingerprint_of_values());
  setup.host.show_warnings(done.warnings);
  if (!can_resume(setup, values, done.inputs)) {
    std::cerr << "the input has changed since the last run, so the sweep starts anew\n";
    done.start_anew();
  }
  if (!done.points.empty()) {
    std::cerr << "resuming after " << done.points.size() << " of " << values.size() << " steps\n";
  }
  std::size_t first_step = done.points.size();
  communicator.broadcast(&first_step, 1);
  try {
    const TimedSteps timed(values.size() - first_step, TimeLeft::Growth::none);
    for (std::size_t step = first_step; step < values.size(); ++step) {
      solve_point(*setup_at(setup, values[step]), values[step], done);
      // What a step reads may depend on its value. If not, someone has changed a file.
      if (communicator.is_first() && step > 0 && done.inputs[step] != done.inputs[step - 1] &&
          has_changed(*setup_at(setup, values[step - 1]), done.inputs[step - 1])) {
        throw std::runtime_error("a file that the sweep reads has changed while it ran; start it again");
      }
      done.save();
      timed.finish_one();
    }
  } catch (const Interrupted&) {
    throw std::runtime_error(
        text("interrupted after ", done.points.size(), " steps; the same command resumes the sweep"));
  }

  if (!communicator.is_first()) {
    publish(folder, {}, record);
    return ExitStatus::solved;
  }
  Json results = sweep_results(setup.sweep.parameter, done.points);
  results["seconds"] = {{"total", watch.seconds()}};
  folder.write("sweep.csv", [&](std::ostream& out) { write_sweep_csv(out, results["sweep"]); });
  publish(folder, results, record);
  done.remove();
  setup.host.out() << results["sweep"]["branches"].size() << " branches over " << values.size() << " steps. "
                   << (results["complete"] == true ? "Every list is complete.\n"
                                                   : "SOME LISTS MAY BE INCOMPLETE.\n");
  print_mode(setup.host.out(), setup_at(setup, values.back())->settings.mode());
  return results["complete"] == true && results.value("goal_reached", true) ? ExitStatus::solved
                                                                            : ExitStatus::incomplete;
}

}  // namespace steklov
