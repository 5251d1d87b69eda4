#include "steklov/study/scattering/to_tolerance.h"

#include <utility>

#include "steklov/base/text.h"
#include "steklov/refinement/estimates/cell_analysis.h"
#include "steklov/refinement/loop.h"
#include "steklov/refinement/predicted/planned_mesh.h"
#include "steklov/spectrum/cost.h"

namespace steklov {
namespace {

/// Along a jump their number doubles with each split. So many take a few seconds.
constexpr std::size_t most_rough_cells = 2000;

std::size_t count_rough_cells(const PlannedMesh& planned) {
  return std::count_if(planned.cells().begin(), planned.cells().end(),
                       [](const CellFacts& cell) { return cell.roughness.largest() > 0; });
}

/// Follows narrow features to their end, and a jump by one level.
void split_rough_cells(PlannedMesh& planned) {
  for (int level = 0; count_rough_cells(planned) < most_rough_cells && planned.split([&](std::size_t cell) {
         const Roughness& roughness = planned.cells()[cell].roughness;
         return roughness.largest() > 0 && (level == 0 || !roughness.is_jump);
       });
       ++level) {
  }
}

/// A layer gains 2^(2α), so 1/α layers gain 4, whatever the forecasts think of the corner.
void add_layers_at_corners(PlannedMesh& planned) {
  constexpr int most_layers = 10;
  for (int layer = 0; layer < most_layers && planned.split([&](std::size_t cell) {
         const double exponent = least_exponent(planned.cells()[cell].singularities);
         return std::isfinite(exponent) && layer * exponent < 1;
       });
       ++layer) {
  }
}

std::string describe_roughest(const PlannedMesh& planned, const Problem& problem) {
  const CellFacts& worst = *std::max_element(
      planned.cells().begin(), planned.cells().end(),
      [](const CellFacts& a, const CellFacts& b) { return a.roughness.largest() < b.roughness.largest(); });
  return describe(worst.roughness, problem, worst.shape);
}

}  // namespace

Simulated simulate_to_tolerance(Surroundings& surroundings, const Scattering& scattering,
                                const Refinement& refinement, const Progress& progress,
                                const std::function<void(const Simulated&)>& on_cycle) {
  Mesh& mesh = surroundings.mesh;
  const Accuracy& accuracy = refinement.accuracy;
  const unsigned greatest = std::max(refinement.max_degree, mesh.max_degree());
  // The circle sees the lowest orders, even of long waves.
  PlannedMesh planned(mesh, surroundings.problem, -2 / surroundings.radius, 1, refinement.max_unknowns,
                      progress);
  constexpr double samples_across = 12;  // as for the eigenproblem
  while (surroundings.is_opaque && planned.split([&](std::size_t cell) {
    return planned.cells()[cell].shape.diameter > planned.extent() / samples_across;
  })) {
  }
  constexpr double gain = 100;  // the gain that each plan aims at
  constexpr unsigned degree_step = 2;
  double goal = std::clamp(gain * accuracy.nominal() / accuracy.unit, 1e-11, settled_waves);
  const auto plan_mesh = [&](unsigned least) -> StopReason {
    split_rough_cells(planned);
    // The first plan leaves room for two steps in the degree.
    PlanLimits limits;
    limits.least_degree = least;
    limits.greatest_degree = std::max(least + 2 * degree_step, greatest) - 2 * degree_step;
    limits.most_nodes = 0.7 * refinement.max_unknowns;
    limits.wave_accuracy = goal;
    planned.carry_out_best_plan(goal, limits);
    const ProblemSize size(mesh, surroundings.problem, 0, 0);
    if (size.unknowns > refinement.max_unknowns) {
      return text("the mesh would pass the limit of ", refinement.max_unknowns, " unknowns");
    }
    SolveOptions options;
    options.pencil_kind = PencilKind::dense;
    options.eigenfunctions = false;
    return memory_objection(size, options);
  };
  const auto step = [&] {
    goal /= gain;
    const unsigned least = std::min(mesh.max_degree() + degree_step, greatest);
    add_layers_at_corners(planned);
    planned.split([&](std::size_t /*cell*/) { return least < mesh.max_degree() + degree_step; });
    return plan_mesh(least);
  };
  std::optional<Simulated> now;
  const auto simulate_and_compare = [&]() -> Verdict {
    const std::optional<Simulated> last = std::exchange(now, simulate(surroundings, scattering, progress));
    const double rough =
        accuracy.unit * surroundings.body_radius *
        typical_rough_errors(planned.cells(), surroundings.problem, surroundings.problem.wavenumber, 1).sum();
    if (last) {
      now->error_estimate = (now->values - last->values).cwiseAbs().maxCoeff() + rough;
    }
    on_cycle(*now);
    const double tolerance =
        std::max(accuracy.absolute, accuracy.relative * now->values.cwiseAbs().maxCoeff());
    if (!last || *now->error_estimate <= tolerance) {
      return {last.has_value()};
    }
    // Each step should divide the difference by 4.
    const bool stalls = last->error_estimate && *now->error_estimate > *last->error_estimate / 1.5;
    if (rough > tolerance / 2 && (stalls || rough > gain * tolerance)) {
      return {false, describe_roughest(planned, surroundings.problem)};
    }
    return {false, stalls ? StopReason(has_stalled) : std::nullopt};
  };
  if (const StopReason reason = plan_mesh(mesh.max_degree())) {
    throw ParameterError("Medium/Wavenumber", "to carry these waves " + *reason);
  }
  const StopReason shortfall = run_loop(refinement.cycles, true, simulate_and_compare, step);
  now->shortfall = shortfall;
  return *now;
}

}  // namespace steklov
