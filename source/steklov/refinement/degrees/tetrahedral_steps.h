#pragma once

#include "steklov/refinement/degrees/degree_steps.h"

namespace steklov {

/// To a tolerance on tetrahedra. Each step raises the degree of all cells by one, or adds layers at singular
/// edges, or bisects the cells that hold most of the error, whichever promises more digits for its unknowns.
class TetrahedralSteps : public DegreeSteps {
 public:
  /// The mesh's degree is the least to be used.
  TetrahedralSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                   const Refinement& refinement);

  Obstacle refine(const Assessment& assessment, const std::vector<double>& indicators) override;

 private:
  bool has_indicators() const override { return true; }
  /// Empty unless even a hopeful forecast passes a limit.
  Obstacle forecast_beyond_limits(const Assessment& assessment) const;

  unsigned greatest_degree_;
};

}  // namespace steklov
