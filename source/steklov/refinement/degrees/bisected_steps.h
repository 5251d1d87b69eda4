#pragma once

#include "steklov/refinement/degrees/degree_steps.h"

namespace steklov {

/// The steps to a tolerance on triangles. Each raises the degree of all cells, or grades the mesh towards the
/// singular corners, or bisects the cells that hold most of the other error.
class BisectedSteps : public DegreeSteps {
 public:
  BisectedSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                const Refinement& refinement);

  StopReason refine(const Assessment& assessment, const std::vector<double>& indicators) override;

 private:
  bool has_indicators() const override { return true; }
  double singular_sum(const std::vector<double>& indicators) const override;

  /// For each singular vertex that needs any, how often its cells must be halved to leave little of the
  /// tolerance.
  std::map<unsigned, unsigned> halvings_at_corners(const Assessment& assessment,
                                                   const std::vector<double>& indicators) const;
  void grade(std::map<unsigned, unsigned> halvings);

  unsigned greatest_degree_;
};

}  // namespace steklov
