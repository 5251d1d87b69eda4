#include "steklov/driver/constant_derivatives.h"

#include "steklov/base/text.h"
#include "steklov/discretization/cell_shapes.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/moved_mesh.h"
#include "steklov/study/sensitivity.h"

namespace steklov {
namespace {

constexpr std::array coefficient_sections{"medium", "boundary", "equation"};

/// The problem with another value of one constant. The method's keys are left out: a degree may be a constant
/// too.
std::unique_ptr<Setup> problem_at(const Setup& setup, const std::string& name, double value) {
  std::vector<Assignment> kept;
  for (const Assignment& assignment : setup.assignments) {
    const std::string section = lower_case(assignment.path[0]);
    if (assignment.path.size() == 1 || section == "constants" || section == "geometry" ||
        std::find(coefficient_sections.begin(), coefficient_sections.end(), section) !=
            coefficient_sections.end()) {
      kept.push_back(assignment);
    }
  }
  kept.push_back(assign_constant(name, value));
  return std::make_unique<Setup>(std::move(kept), setup.host);
}

/// The mesh from which this one was first cut, or itself.
const Mesh& uncut(const Mesh& mesh) {
  return mesh.curved_cells().cut ? uncut(mesh.curved_cells().cut->roots()) : mesh;
}

void refine_and_cut_like(const Mesh& model, Mesh& moved) {
  if (const std::shared_ptr<const CutMesh>& cut = model.curved_cells().cut) {
    refine_and_cut_like(cut->roots(), moved);
    cut->moved_to(moved, cube_shapes(moved).first).write_to(moved);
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
  const Sensitivity sensitivity(assessment.solution, setup.problem, assessment.errors, rows);
  std::optional<Drawing> drawing;
  const auto moved_cells = [&](const Setup& other) {
    if (!drawing && setup.shapes.is_drawn(*setup.geometry)) {
      drawing = setup.shapes.draw(*setup.geometry, setup.mesh).drawing;
    }
    Mesh moved =
        drawing ? moved_along(uncut(mesh), *drawing, other.shapes.draw(*other.geometry, setup.mesh).drawing)
                : make_coarse_mesh(other, setup.mesh);
    refine_and_cut_like(mesh, moved);
    return std::make_shared<const CellTable>(
        moved_cell_table(assessment.solution.space.table(), mesh, moved));
  };
  for (const std::string& name : setup.differentiated) {
    Dependence dependence{
        setup.constants.find(name)->value,
        setup.constants.enters(name, "geometry"),
        std::any_of(coefficient_sections.begin(), coefficient_sections.end(),
                    [&](const char* section) { return setup.constants.enters(name, section); }),
        {}};
    dependence.neighbour_at = [&](double value) -> Neighbour {
      const std::unique_ptr<Setup> other = problem_at(setup, name, value);
      prepare_problem(mesh, other->problem);
      return {other->problem, dependence.is_in_shape ? moved_cells(*other) : nullptr};
    };
    try {
      if (const auto objection = objection_to_derivative(setup, name)) {
        throw InputError(*objection);
      }
      const std::vector<std::vector<Complex>> derivatives = sensitivity.by(dependence);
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
