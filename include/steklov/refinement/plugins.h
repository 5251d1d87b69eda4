#pragma once

#include <steklov/refinement/assessment.h>

// The three choices of an adaptive cycle. Vectors have one entry per cell.
namespace steklov {

/// Finds where the error is. Chosen by Refinement/Estimator.
class Estimator : public Plugin {
 public:
  /// Each cell's share in the eigenvalue errors, 0 or more. Sum squares over the columns of an eigenspace:
  /// they are orthonormal, so the result does not depend on the basis.
  virtual std::vector<double> indicators(const Mesh& mesh, const Problem& problem,
                                         const Assessment& assessment) const = 0;
  /// Called with the coarse mesh, before any solve, so that the estimator can refuse it by an InputError.
  virtual void check(const Mesh& /*mesh*/, const Problem& /*problem*/) const {}
  /// Whether tetrahedra must be cut into hexahedra for it, as for deal.II's elements of high degree.
  virtual bool needs_hexahedra() const { return false; }
  /// Whether it looks at the enriched solution or the errors. If not, an experiment does without them.
  virtual bool needs_enriched_solution() const { return true; }
  /// Whether under mpirun each process must keep all cells.
  virtual bool needs_whole_mesh() const { return false; }
};

/// Decides which cells to refine. Chosen by Refinement/Marking.
class Marker : public Plugin {
 public:
  /// Cells with an indicator of at least the returned value are refined. `descending` has a positive first
  /// entry.
  virtual double threshold(const std::vector<double>& descending) const = 0;
};

/// Decides how to refine a marked cell. Chosen by Refinement/Choice of h or p.
class HpChoice : public Plugin {
 public:
  /// True raises the cell's degree; false splits it.
  virtual std::vector<bool> smooth_cells(const Mesh& mesh, const Assessment& assessment) const = 0;
};

}  // namespace steklov
