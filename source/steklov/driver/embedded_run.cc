#include "steklov/driver/embedded_run.h"

#include "steklov/discretization/cell_table.h"
#include "steklov/driver/embedded_setup.h"
#include "steklov/driver/runs.h"
#include "steklov/driver/statement.h"
#include "steklov/mesh/simplex/simplex.h"
#include "steklov/output/eigenfunctions.h"
#include "steklov/output/json.h"
#include "steklov/output/results_file.h"
#include "steklov/output/traces.h"

namespace steklov {

struct EmbeddedRun::State {
  explicit State(const Request& request) : setup(setup_for(request)) {}

  std::optional<NamedFunctions> functions() const {
    if (!outcome || !outcome->plan.options.eigenfunctions) {
      return std::nullopt;
    }
    return list_eigenfunctions(outcome->report.cycles.back(), *outcome->solution, setup.problem);
  }

  Setup setup;
  Folder folder{Folder::InMemory()};
  /// It is set only if the run is a plain eigenproblem.
  std::optional<PlannedOutcome> outcome;
  std::string results;
};

EmbeddedRun::EmbeddedRun(const Request& request) : state_(std::make_unique<State>(request)) {
  Setup& setup = state_->setup;
  setup.set_progress(progress_of(request));
  const InterruptScope scope(setup.progress());
  if (setup.settings.task == Task::eigenvalues) {
    state_->outcome = located(setup, [&] { return find_eigenvalues(setup, state_->folder); });
    const Json results = with_record(to_json(state_->outcome->report),
                                     {{}, to_json(state_->outcome->plan), statement_of(setup)});
    state_->results = results.dump(-1, ' ', false, Json::error_handler_t::replace);
  } else {
    located(setup, [&] { return run(setup, state_->folder); });
    state_->results = state_->folder.contents().at("results.json");
  }
  setup.set_progress(nullptr);
}

EmbeddedRun::~EmbeddedRun() = default;

const std::string& EmbeddedRun::results() const {
  return state_->results;
}

std::vector<std::string> EmbeddedRun::warnings() const {
  return state_->setup.store.warnings();
}

const std::map<std::string, std::string>& EmbeddedRun::files() {
  if (state_->folder.contents().count("results.json") == 0) {
    write_eigenvalues(state_->setup, *state_->outcome, state_->folder);
  }
  return state_->folder.contents();
}

std::string EmbeddedRun::traces_csv() const {
  std::ostringstream out;
  out.precision(17);
  if (const auto functions = state_->functions()) {
    const Space& space = state_->outcome->solution->space;
    write_trace_csv(out, sample_trace(space, functions->values), space.dimension(),
                    component_names(functions->names, state_->setup.problem, space.n_components()));
  }
  return out.str();
}

std::vector<EmbeddedRun::Patch> EmbeddedRun::patches() const {
  const auto functions = state_->functions();
  if (!functions) {
    return {};
  }
  const CellTable& table = state_->outcome->solution->space.table();
  std::vector<Patch> patches;
  std::vector<RealMatrix> geometries;
  std::vector<RealMatrix> resamplings;
  for (const auto& element : table.elements) {
    const Basis& basis = element->basis;
    patches.push_back({basis.is_simplex, basis.degree, /*cells=*/0,
                       /*nodes=*/static_cast<std::size_t>(basis.size()), /*points=*/{}, /*values=*/{}});
    const std::vector<Point> nodes =
        basis.is_simplex ? cartesian(Simplex{basis.dimension, basis.degree}.even_nodes()) : basis.nodes();
    geometries.push_back(element->geometry_basis.evaluate(nodes).transpose());
    resamplings.push_back(basis.is_simplex ? basis.evaluate(nodes) : RealMatrix());
  }
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    Patch& patch = patches[table.cells[cell].element];
    const RealMatrix points = table.nodes(cell).lazyProduct(geometries[table.cells[cell].element]);
    Matrix values = table.nodal_values(cell, functions->values);
    if (patch.is_simplex) {
      values = resamplings[table.cells[cell].element] * values;
    }
    values.transposeInPlace();
    patch.points.insert(patch.points.end(), points.data(), points.data() + points.size());
    patch.values.insert(patch.values.end(), values.data(), values.data() + values.size());
    ++patch.cells;
  }
  return patches;
}

std::vector<std::string> save_files(const std::filesystem::path& folder,
                                    const std::map<std::string, std::string>& files) {
  Folder target(folder);
  for (const auto& file : files) {
    if (file.first != "results.json") {
      target.write(file.first, [&](std::ostream& out) { out << file.second; });
    }
  }
  return commit_with_results(target, Json::parse(files.at("results.json")));
}

}  // namespace steklov
