#pragma once

#include "steklov/refinement/loop.h"
#include "steklov/refinement/strategy.h"

namespace steklov {

/// A way from mesh to mesh for the eigenproblem, with the estimates that it steers by. As it stands it splits
/// every cell, and estimates from a second solve with higher degrees if the refinement wants that.
class Stepper {
 public:
  /// The arguments must outlive it.
  Stepper(Mesh& mesh, const Problem& problem, const SolveOptions& options, const Refinement& refinement)
      : mesh_(mesh), problem_(problem), options_(options), refinement_(refinement) {}
  virtual ~Stepper() = default;

  virtual Assessment solve_and_assess() {
    return steklov::solve_and_assess(mesh_, problem_, options_, refinement_.scrutiny, refinement_.accuracy);
  }
  /// Whether the last estimates need no further solve to show that the errors are below this tolerance.
  virtual bool is_confirmed(double /*tolerance*/) const { return true; }
  /// Changes the mesh, or returns why the tolerance is out of reach. There is an indicator for each cell.
  virtual StopReason refine(const Assessment& /*assessment*/, const std::vector<double>& /*indicators*/) {
    mesh_.refine_globally();
    return std::nullopt;
  }

 protected:
  Mesh& mesh_;
  const Problem& problem_;
  const SolveOptions& options_;
  const Refinement& refinement_;
};

}  // namespace steklov
