#pragma once

#include <rim/pencil.h>
#include <steklov/condensation/cell_tree.h>
#include <steklov/condensation/schur_extractor.h>
#include <steklov/equation/discrete_problem.h>
#include <steklov/spectrum/solve.h>

#include "steklov/base/processes.h"

namespace steklov {

/// A route from the discrete problem to a pencil for the eigensolver, and back.
class Reduction {
 public:
  virtual ~Reduction() = default;

  virtual rim::Result search(const rim::Settings& settings) const = 0;
  /// Of the Schur extractor, if it ran.
  virtual double flops() const { return 0; }
  /// False if a search by count would know no bound on the spectrum.
  virtual bool has_bound() const { return true; }
  virtual bool is_real() const = 0;
  /// B in the pencil's rows.
  virtual RealSparseMatrix boundary_matrix() const = 0;
  /// From vectors of the pencil to whole functions.
  virtual Matrix extend(const Matrix& vectors) const = 0;
};

inline SchurExtractor::Factors factors_for(const SolveOptions& options) {
  using Factors = SchurExtractor::Factors;
  return !options.eigenfunctions   ? Factors::discard
         : options.rounds_interior ? Factors::keep_rounded
                                   : Factors::keep;
}

/// The other processes get what they need to take the first one's decisions; warnings and boxes stay with it.
void share_result(const Team& team, Index rows, rim::Result& result);

/// Along the cell tree, by the route `dense` or `tree`. `to_functions` takes values of all unknowns.
std::unique_ptr<Reduction> reduce_cells(const CellMatrices& cells, const CellTree& tree,
                                        const SolveOptions& options,
                                        std::function<Matrix(Matrix)> to_functions);
/// The same two routes over several processes.
std::unique_ptr<Reduction> reduce_together(const Mesh& mesh, const DiscreteProblem& discrete,
                                           const SolveOptions& options);
std::unique_ptr<Reduction> reduce_sparsely(const Mesh& mesh, const Space& space, const Problem& problem,
                                           const SolveOptions& options);
/// By the options' route, which must have been chosen. The functions have values at all DoFs.
std::unique_ptr<Reduction> reduce(const Mesh& mesh, const DiscreteProblem& discrete,
                                  const SolveOptions& options);

}  // namespace steklov
