#include "steklov/refinement/obstacles.h"

#include "steklov/base/text.h"
#include "steklov/mesh/team.h"
#include "steklov/refinement/estimates/roughness.h"
#include "steklov/refinement/estimates/wanted.h"

namespace steklov {

std::optional<std::string> find_obstacle(const Mesh& mesh, const Problem& problem,
                                         const Refinement& refinement, const Assessment& assessment) {
  const double tolerance = refinement.accuracy.nominal();
  const Assessment::RoughCells& rough = assessment.rough;
  const auto rough_cells =
      static_cast<std::size_t>(team_of(mesh).sum(static_cast<double>(rough.cells.size())));
  if (rough.error > tolerance / 2 &&
      is_out_of_reach(rough_cells, rough.error, tolerance / 2, rough.is_jump, mesh.dimension())) {
    return rough.description;
  }
  const Eigen::VectorXd shape = shape_errors(mesh, problem, assessment.solution);
  const Eigen::VectorXd weights = refinement.accuracy.weights(assessment);
  double of_shape = 0;
  double rounding = 0;
  for (const std::size_t entry : assessment.reported) {
    of_shape = std::max(of_shape, weights[entry] * shape[entry]);
    rounding =
        std::max(rounding, weights[entry] * assessment.solution.spectrum.eigenvalues[entry].error_bound);
  }
  if (team_of(mesh).any(of_shape > 0.8 * tolerance && assessment.largest_error < 2.5 * of_shape)) {
    return text("the cells stay about ", mesh.notes().distance_from_model,
                " from the model's curved sides; lower Relative mesh size, or make the mesh finer in Gmsh");
  }
  if (!refinement.is_predicted() && assessment.is_resolved &&
      team_of(mesh).any(assessment.largest_error <= 2 * rounding && rounding > tolerance)) {
    return text("rounding allows no less than ", refinement.accuracy.describe(rounding), " in these steps");
  }
  return std::nullopt;
}

}  // namespace steklov
