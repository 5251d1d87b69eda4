#pragma once

#include <steklov/refinement/assessment.h>

#include "steklov/refinement/estimates/cell_facts.h"
#include "steklov/refinement/estimates/rough_errors.h"
#include "steklov/spectrum/batches.h"
#include "steklov/spectrum/ritz.h"

// The error of an eigenvalue, from one solve. To leading order λ − λ_h = a(e, e) / b(u, u) for the error e of
// the eigenfunction, and e is what its Legendre series on each cell leaves out. So the energies of the last
// terms that the series has, continued at the rate at which they fall, give each cell's share. At a singular
// edge or corner they fall like p^(−4α−1).
//
// The eigenvalue itself is taken from the Rayleigh quotient −a(u, u) / b(u, u), with a finer quadrature and
// geometry than the solve's. What that changes in a cell counts towards its share.
namespace steklov {

/// The finer rule has so many more points in each direction, and its geometry so many more degrees.
constexpr unsigned finer_by = 3;

/// A row for each cell and a column for each eigenvalue. Safety factors are included.
struct LocalErrors {
  RealMatrix smooth;
  /// The factor by which one more degree would shrink `smooth`.
  RealMatrix decay;
  RealMatrix rough;
  /// For each eigenvalue, what no refinement removes.
  Eigen::VectorXd rounding;
};

class LocalEstimator {
 public:
  /// The cells' maps must be finer by `finer_by`. `unit` is the search's.
  LocalEstimator(const std::vector<CellFacts>& cells, const Problem& problem, double unit);

  /// Call this for each batch of one solution, in order.
  void add(const Solution& solution, const EigenfunctionBatch& batch);
  /// Replaces the solution's eigenvalues by their Rayleigh quotients, and parts a multiple one whose Ritz
  /// values lie more than `resolution` apart.
  LocalErrors take_ritz_values(const MergingDistance& resolution, Solution& solution) const;

 private:
  const std::vector<CellFacts>& cells_;
  const Problem& problem_;
  double unit_;
  std::vector<double> contrasts_;
  LocalErrors errors_;
  std::vector<ProjectedPencil> pencils_;
};

}  // namespace steklov
