#include "steklov/refinement/degrees/uniform_steps.h"

#include "steklov/base/text.h"

namespace steklov {

UniformSteps::UniformSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                           const Refinement& refinement)
    : DegreeSteps(mesh, problem, options, refinement),
      greatest_degree_(std::max({refinement.greatest_degree(2), mesh.max_degree(), 2U})) {
  // Degree 1 has straight sides, so the rates show from degree 4 on. A mesh with many cells has to start
  // lower.
  const double affordable = std::sqrt(quick_unknowns / 3 / static_cast<double>(mesh.n_cells()));
  mesh.set_degree(std::clamp(static_cast<unsigned>(std::clamp(affordable, 2.0, 4.0)), mesh.max_degree(),
                             greatest_degree_));
}

StopReason UniformSteps::refine(const Assessment& assessment, const std::vector<double>& /*indicators*/) {
  const double error = assessment.largest_error;
  const double tolerance = refinement_.accuracy.nominal();
  const unsigned degree = mesh_.max_degree();
  if (StopReason reason = limit_of_rounding(assessment)) {
    return reason;
  }
  // The unknowns grow like p². At a singular corner splitting gains less than that, so the forecast is
  // hopeful.
  const auto unknowns = static_cast<double>(assessment.solution.space.n_unknowns());
  const double needed = unknowns * std::pow(error / tolerance, 2 / std::max(observed_rate(), 1.0));
  if (has_stable_list() && degree > 3 && std::isfinite(exponent()) && unknowns > worth_trying &&
      needed > refinement_.max_unknowns) {
    return assessment.rough.error > tolerance
               ? assessment.rough.description
               : text("the singularities at the corners would take more than the limit of ",
                      refinement_.max_unknowns, " unknowns");
  }
  if (degree < greatest_degree_) {
    mesh_.set_degree(degree + 1);
    return std::nullopt;
  }
  // At a singular corner the error goes with h/p², so this is the least degree that gains.
  mesh_.set_degree(static_cast<unsigned>(std::ceil(degree / M_SQRT2)));
  mesh_.refine_globally();
  note_new_mesh();
  return std::nullopt;
}

}  // namespace steklov
