#include "steklov/driver/constant_derivatives.h"

#include "steklov/base/text.h"
#include "steklov/discretization/cell_shapes.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/equation/preparation.h"
#include "steklov/geometry/scripted.h"
#include "steklov/meshing/moved_mesh.h"
#include "steklov/spectrum/orders.h"
#include "steklov/study/tanks/rising_level.h"

namespace steklov {
namespace {

constexpr std::array coefficient_sections{"medium", "boundary", "equation"};

/// The problem with another value of one constant. The method's keys are left out: a degree may be a constant
/// too.
std::unique_ptr<Setup> problem_at(const Setup& setup, const std::string& name, double value) {
  std::vector<Assignment> kept;
  for (const Assignment& assignment : setup.assignments) {
    const std::string section = lower_case(assignment.path[0]);
    if (assignment.path.size() == 1 || section == "constants" || section == "geometry" || section == "tank" ||
        std::find(coefficient_sections.begin(), coefficient_sections.end(), section) !=
            coefficient_sections.end()) {
      kept.push_back(assignment);
    }
  }
  kept.push_back(assign_constant(name, value));
  auto other = std::make_unique<Setup>(std::move(kept), setup.host);
  if (auto* scripted = dynamic_cast<Scripted*>(other->geometry.get())) {
    for (const Constants::Entry& constant : setup.constants.entries()) {
      scripted->mesh_as_with(constant.name, constant.value);
    }
  }
  return other;
}

/// Takes the fill level of a solid tank out of what moves its cells, and gives its effect by Hadamard's
/// formula.
void add_level_of_solid(const Setup& setup, const std::string& name, const CellTable& table,
                        Dependence& dependence) {
  const double level = setup.tank.fill_level.value();
  const double step = 1e-6 * (dependence.value != 0 ? std::abs(dependence.value) : 1);
  const auto level_at = [&](double value) { return problem_at(setup, name, value)->tank.fill_level.value(); };
  const double rise = (level_at(dependence.value + step) - level_at(dependence.value - step)) / (2 * step);
  dependence.is_in_shape = setup.constants.enters(name, "geometry");
  dependence.further_rates = [&table, level, rise](const Matrix& functions) {
    const FormRates rates = rates_by_level(table, level, functions);
    return FormRates{rise * rates.a, rise * rates.b};
  };
}

/// The mesh from which this one was first cut, or itself.
const Mesh& uncut(const Mesh& mesh) {
  return mesh.curved_cells().cut ? uncut(mesh.curved_cells().cut->roots()) : mesh;
}

void refine_and_cut_like(const Mesh& model, Mesh& moved) {
  if (const std::shared_ptr<const CutMesh>& cut = model.curved_cells().cut) {
    refine_and_cut_like(cut->roots(), moved);
    cut->moved_to(moved, tensor_cell_shapes(moved).first).write_to(moved);
  }
  refine_like(model, moved);
}

}  // namespace

std::optional<std::string> objection_to_derivative(const Setup& setup, const std::string& name) {
  if (setup.constants.moves_a_jump(name)) {
    return "it moves a jump of a formula, which no mesh follows; make that shape a material with "
           "Geometry/Inclusions";
  }
  return std::nullopt;
}

void add_constant_derivatives(const Setup& setup, const Mesh& mesh, const Assessment& assessment,
                              Report& report) {
  std::vector<ReportedEigenvalue>& rows = report.cycles.back().eigenvalues;
  std::vector<std::size_t> sources;
  sources.reserve(rows.size());
  for (const ReportedEigenvalue& row : rows) {
    sources.push_back(row.source);
  }
  std::optional<Drawing> drawing;
  const auto moved_cells = [&](const Setup& other) {
    if (!drawing && setup.settings.is_drawn) {
      drawing = draw_domain(setup, setup.request()).drawing;
    }
    Mesh moved = drawing ? moved_along(uncut(mesh), *drawing, draw_domain(other, setup.request()).drawing)
                         : make_coarse_mesh(other, setup.request());
    refine_and_cut_like(mesh, moved);
    return std::make_shared<const CellTable>(
        moved_cell_table(assessment.solution.space.table(), mesh, moved));
  };
  for (const std::string& name : setup.differentiated) {
    Dependence dependence{
        setup.constants.find(name)->value,
        setup.constants.enters(name, "geometry") || setup.constants.enters(name, "tank"),
        std::any_of(coefficient_sections.begin(), coefficient_sections.end(),
                    [&](const char* section) { return setup.constants.enters(name, section); }),
        {}};
    std::map<double, Neighbour> known;
    const auto neighbour_at = [&](double value) -> const Neighbour& {
      if (known.count(value) == 0) {
        const std::unique_ptr<Setup> other = problem_at(setup, name, value);
        if (dependence.further_rates) {
          other->domain.fill_level = setup.domain.fill_level;
        }
        const auto cells = dependence.is_in_shape ? moved_cells(*other) : nullptr;
        prepare_problem(mesh, other->problem);
        known[value] = {other->problem, cells};
      }
      return known[value];
    };
    std::vector<std::vector<Complex>> derivatives(rows.size());
    const auto differentiate = [&](const Problem& problem, const auto& entries,
                                   const std::vector<Index>& places) {
      dependence.neighbour_at = [&](double value) {
        const Neighbour& plain = neighbour_at(value);
        return Neighbour{problem_of_entry(assessment.solution, plain.problem, entries[0]), plain.cells};
      };
      auto own = Sensitivity(assessment.solution, problem, assessment.errors, entries).by(dependence);
      for (std::size_t i = 0; i < places.size(); ++i) {
        derivatives[places[i]] = std::move(own[i]);
      }
    };
    try {
      if (const auto objection = objection_to_derivative(setup, name)) {
        throw InputError(*objection);
      }
      if (mesh.dimension() == 3 && setup.constants.enters(name, "tank")) {
        add_level_of_solid(setup, name, assessment.solution.space.table(), dependence);
      }
      for_each_order(assessment.solution, setup.problem, sources, differentiate);
      for (std::size_t i = 0; i < rows.size(); ++i) {
        rows[i].by_constants[name] = derivatives[i];
      }
    } catch (const InputError& error) {
      require_of_all_processes(error);
      report.search.warnings.push_back("there is no derivative by " + quote(name) + ": " + error.what());
    }
  }
}

}  // namespace steklov
