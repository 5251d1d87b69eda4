#pragma once

#include "steklov/mesh/symmetry.h"
#include "steklov/spectrum/batches.h"

namespace steklov {

using BatchVisitor = std::function<void(const Solution&, const EigenfunctionBatch&)>;

/// How the discrete problem falls into pencils, and how their spectra are joined. It is one pencil, or one
/// for each azimuthal order.
class Decomposition {
 public:
  /// Solves the pencil of one problem, and shows its eigenfunctions to the visitor, which may be empty. The
  /// solution has them only if `keeps` is set.
  using PencilSolver =
      std::function<Solution(const Problem&, const SolveOptions&, bool keeps, const BatchVisitor&)>;

  virtual ~Decomposition() = default;

  /// Throws ParameterError for a search that these pencils cannot answer.
  virtual void check(const SolveOptions& options) const = 0;
  /// The spectrum of all pencils together.
  virtual Solution solve(const Mesh& mesh, const Space& space, const Problem& problem,
                         const SolveOptions& options, const PencilSolver& solve_pencil, bool keeps,
                         const BatchVisitor& visit) const = 0;
  /// The sum of a count over all pencils. The count must not grow with the order, and come to 0.
  virtual std::size_t sum(const Problem& whole,
                          const std::function<std::size_t(const Problem&)>& count) const = 0;
  /// The problem whose pencil has this eigenvalue.
  virtual Problem problem_of(const Problem& whole, const rim::Eigenvalue& eigenvalue) const = 0;
  /// The azimuthal order of each of its vectors. The list is empty if there are no orders.
  virtual std::vector<unsigned> orders_of(const rim::Eigenvalue& eigenvalue) const = 0;
};

const Decomposition& decomposition_of(const Symmetry& symmetry);

}  // namespace steklov
