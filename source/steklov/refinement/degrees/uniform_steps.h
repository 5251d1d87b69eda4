#pragma once

#include "steklov/refinement/degrees/degree_steps.h"

namespace steklov {

/// To a tolerance on triangles: raise the degree of all cells by one, and at the greatest degree
/// split them all.
class UniformSteps : public DegreeSteps {
 public:
  /// The mesh's degree is the least to be used.
  UniformSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options, const Refinement& refinement);

  Obstacle refine(const Assessment& assessment, const std::vector<double>& indicators) override;

 private:
  unsigned greatest_degree_;
};

}  // namespace steklov
