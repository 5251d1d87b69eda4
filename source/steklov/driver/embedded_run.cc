#include "steklov/driver/embedded_run.h"

#include "steklov/base/processes.h"
#include "steklov/base/text.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/driver/runs.h"
#include "steklov/mesh/files/mesh_tables.h"
#include "steklov/mesh/simplex/simplex.h"
#include "steklov/mesh/triangulation_of.h"
#include "steklov/output/eigenfunctions.h"
#include "steklov/output/json.h"
#include "steklov/output/traces.h"

namespace steklov {
namespace {

/// Checked like a file's.
class GivenMesh : public Geometry {
 public:
  explicit GivenMesh(const std::string& tables) : raw_(parse_mesh_tables(tables)) {}

  Mesh create(const MeshRequest& request) const override {
    try {
      const CheckedMesh checked(raw_, request.dimension);
      Mesh mesh = triangulation_of(checked, request.keeps_simplices());
      mesh.notes().summary = checked.summary();
      return mesh;
    } catch (const InputError& error) {
      throw InputError(std::string("the mesh: ") + error.what());
    }
  }

 private:
  RawMesh raw_;
};

Setup setup_for(const EmbeddedRun::Request& request) {
  if (Team::world().size() > 1) {
    throw InputError("under mpirun use the program; the module runs in one process");
  }
  std::vector<Assignment> assignments =
      request.file ? read_assignments(*request.file) : std::vector<Assignment>();
  for (const auto& [key, value] : request.settings) {
    if (key.find('=') != std::string::npos) {
      throw InputError(quote(key) + " is no key");
    }
    assignments.push_back(parse_override(text(key, "=", value)));
    assignments.back().origin = "settings[" + quote(key) + "]";
  }
  return Setup(std::move(assignments),
               {std::make_shared<std::ostream>(nullptr),
                request.mesh_tables ? std::make_shared<GivenMesh>(*request.mesh_tables) : nullptr,
                request.index, /*wants_all_digits=*/true});
}

}  // namespace

struct EmbeddedRun::State {
  explicit State(const Request& request) : setup(setup_for(request)) {}

  std::optional<NamedFunctions> functions() const {
    if (!outcome || !setup.options.eigenfunctions) {
      return std::nullopt;
    }
    return list_eigenfunctions(outcome->report.cycles.back(), *outcome->solution, setup.problem);
  }

  Setup setup;
  Folder folder{Folder::InMemory()};
  /// Of a plain eigenproblem.
  std::optional<Outcome> outcome;
  std::string results;
};

EmbeddedRun::EmbeddedRun(Request request) : state_(std::make_unique<State>(request)) {
  Setup& setup = state_->setup;
  setup.options.search.progress =
      request.progress ? std::move(request.progress) : [](const std::string& /*line*/) {};
  const InterruptScope scope(setup.options.search.progress);
  if (setup.plan.task == Task::eigenvalues) {
    state_->outcome = located(setup, [&] { return find_eigenvalues(setup, state_->folder); });
    const Json results = with_record(to_json(state_->outcome->report), {{}, to_json(setup.plan)});
    state_->results = results.dump(-1, ' ', false, Json::error_handler_t::replace);
  } else {
    located(setup, [&] { return run(setup, state_->folder); });
    state_->results = state_->folder.contents().at("results.json");
  }
  setup.options.search.progress = nullptr;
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
    patches.push_back({basis.is_simplex, basis.degree, 0, static_cast<std::size_t>(basis.size()), {}, {}});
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

void save_files(const std::filesystem::path& folder, const std::map<std::string, std::string>& files) {
  Folder target(folder);
  for (const bool is_last : {false, true}) {
    for (const auto& file : files) {
      if (is_last == (file.first == "results.json")) {
        target.write(file.first, [&](std::ostream& out) { out << file.second; });
      }
    }
  }
  target.commit();
}

}  // namespace steklov
