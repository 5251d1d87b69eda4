#include "steklov/refinement/limits.h"

#include <iomanip>

#include "steklov/base/text.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/communicators.h"
#include "steklov/refinement/estimates/roughness.h"
#include "steklov/refinement/estimates/shape_errors.h"
#include "steklov/refinement/estimates/wanted.h"
#include "steklov/spectrum/cost.h"

namespace steklov {

std::optional<std::string> exceeded_limit(const Mesh& mesh, const Problem& problem,
                                          const Refinement& refinement, const Assessment& assessment) {
  const double tolerance = refinement.accuracy.nominal();
  const Assessment::RoughCells& rough = assessment.rough;
  const auto rough_cells =
      static_cast<std::size_t>(communicator_of(mesh).sum(static_cast<double>(rough.cells.size())));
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
  if (communicator_of(mesh).any(of_shape > 0.8 * tolerance && assessment.largest_error < 2.5 * of_shape)) {
    return text("the cells stay about ", mesh.notes().distance_from_model,
                " from the model's curved sides; lower Relative mesh size, or make the mesh finer in Gmsh");
  }
  if (!refinement.is_predicted() && assessment.is_resolved &&
      communicator_of(mesh).any(assessment.largest_error <= 2 * rounding && rounding > tolerance)) {
    return text("rounding allows no less than ", refinement.accuracy.describe(rounding), " in these steps");
  }
  return std::nullopt;
}

std::optional<std::string> limit_of_size(const Mesh& mesh, const Problem& problem,
                                         const SolveOptions& options, const Refinement& refinement,
                                         std::size_t eigenvalues, bool is_acceptable) {
  const double unknowns = ProblemSize(mesh, problem, 0, 0).unknowns;
  const double limit = refinement.max_unknowns;
  if (unknowns > 2 * limit ||
      (unknowns > limit / 4 && space_for(mesh, problem).n_unknowns() > refinement.max_unknowns)) {
    return text("the next mesh would pass the limit of ", refinement.max_unknowns, " unknowns");
  }
  const ProblemSize size(mesh, problem, 0, refinement.extra_degree());
  if (const auto objection = memory_objection(size, options)) {
    return "on the next mesh " + *objection;
  }
  // The patience is in seconds of the cost model, so that a run ends alike on every machine. A user who has
  // set no tolerance waits a little for further digits, and some minutes for the first two.
  const double patience = !is_acceptable ? 120 : mesh.dimension() == 2 ? 3 : 20;
  const double seconds = least_seconds(size, static_cast<double>(eigenvalues), options);
  if (refinement.accuracy.acceptable > 0 && seconds > patience) {
    return text("by the forecast the next solve would take ", std::ceil(seconds), " s or more");
  }
  return std::nullopt;
}

std::string describe_shortfall(const std::string& reason, const Accuracy& accuracy, double error,
                               bool is_acceptable) {
  if (accuracy.acceptable == 0) {
    return text(reason, ": ", accuracy.name(), " is not met; the largest estimate is ",
                accuracy.describe(error));
  }
  const std::string estimate =
      text("the largest relative estimate is ", std::setprecision(2), error / accuracy.unit);
  if (!is_acceptable) {
    return text(reason, ": not even ", 100 * accuracy.acceptable, "% is sure, and ", estimate,
                "; a Refinement/Relative tolerance is pursued at any cost");
  }
  return text(reason, ": the run stops early at ", std::floor(-std::log10(error / accuracy.unit)),
              " digits of the ", std::round(accuracy.digits()), " that it aims at, and ", estimate);
}

}  // namespace steklov
