#pragma once

#include "steklov/refinement/degrees/degree_steps.h"

namespace steklov {

/// The steps to a tolerance on triangles. They raise the degree of all cells by one, and at the greatest
/// degree split them all.
class UniformSteps : public DegreeSteps {
 public:
  /// The mesh's degree is the least to be used.
  UniformSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options, const Refinement& refinement);

  StopReason refine(const Assessment& assessment, const std::vector<double>& indicators) override;

 private:
  unsigned greatest_degree_;
};

}  // namespace steklov
