#include "rim/verification/polish.h"

namespace rim {
namespace {

/// The eigenvalue of the nearly invariant subspace x, whose nearest neighbour is `gap` away.
Eigenvalue evaluate(const Problem& problem, const Cluster& cluster, Matrix x, const Matrix& ax, double gap) {
  const Traits& traits = problem.traits();
  const auto count = static_cast<double>(x.cols());
  const Matrix bx = problem.pencil().multiply_b(x);
  const Matrix block = solve_small(bx, ax);
  const Matrix misfit = ax - product(bx, block);
  const double residual = lengths(misfit).maxCoeff();

  Eigenvalue result;
  result.value = block.trace() / count;
  double left_norm = cluster.left_norm;
  double error = first_order_error(problem, result.value, left_norm, residual);
  if (traits.symmetric || traits.real_spectrum) {
    // The left vectors are known, so the Rayleigh quotient is accurate to second order.
    const Form form = traits.real_spectrum ? Form::adjoint : Form::transposed;
    const Matrix inverse = solve_small(product(x, bx, form), Matrix::Identity(x.cols(), x.cols()));
    if (inverse.allFinite()) {
      left_norm = length(inverse) / std::sqrt(count);
      result.value += product(inverse, product(x, misfit, form)).trace() / count;
      const double first_order = first_order_error(problem, result.value, left_norm, residual);
      error = first_order_error(problem, result.value, left_norm, 0) +
              first_order * std::min(1.0, first_order / gap);
    }
  }
  if (traits.real_spectrum) {
    result.value.imag(0);
  }
  const double norm = problem.norm_at(result.value);
  result.multiplicity = static_cast<unsigned>(x.cols());
  result.residual = norm > 0 ? residual / norm : 0;
  result.condition = left_norm * norm / std::max(problem.settings().unit, std::abs(result.value));
  result.error_bound = error + cluster.spread;
  result.vectors = std::move(x);
  return result;
}

/// Inverse iteration at a shift of the eigenvalue's own, for one that a distant shift left too rough.
void take_ritz_values(Problem& problem, const Cluster& cluster, double gap, Eigenvalue& eigenvalue) {
  const auto factorization = problem.factorize(eigenvalue.value + 1e-5 * gap * problem.random_direction());
  if (!factorization) {
    return;
  }
  Matrix x = eigenvalue.vectors;
  for (int step = 0; step < 2; ++step) {
    x = problem.solve(*factorization, problem.pencil().multiply_b(x));
    x /= length(x);
    orthonormalize(x);
  }
  if (!x.allFinite()) {
    return;
  }
  Eigenvalue sharper = evaluate(problem, cluster, x, problem.pencil().multiply_a(x), gap);
  if (sharper.error_bound < eigenvalue.error_bound &&
      std::abs(sharper.value - eigenvalue.value) <= eigenvalue.error_bound) {
    eigenvalue = std::move(sharper);
  }
}

}  // namespace

std::vector<Eigenvalue> polish(Problem& problem, const PartialSchur& found,
                               const std::vector<Cluster>& clusters, const Region& region) {
  const Settings& settings = problem.settings();
  std::vector<Eigenvalue> eigenvalues;
  for (const Cluster& cluster : clusters) {
    const double resolution = settings.resolution(cluster.mean);
    if (region.distance(cluster.mean) > resolution + cluster.error + cluster.spread) {
      continue;
    }
    double gap = 0.01 * std::max(region.diameter(), std::abs(cluster.mean)) + resolution;
    for (const Cluster& other : clusters) {
      if (&other != &cluster) {
        gap = std::min(gap, std::abs(other.mean - cluster.mean));
      }
    }
    const Index used = cluster.members.back() + 1;
    const auto coordinates = cluster.coordinates.topRows(used);
    Eigenvalue eigenvalue = evaluate(problem, cluster, product(found.basis().leftCols(used), coordinates),
                                     product(found.image(problem.pencil()).leftCols(used), coordinates), gap);
    // A factorization is wasted on a bound that is mostly that of rounding the pencil.
    const double left_norm = eigenvalue.condition * std::max(settings.unit, std::abs(eigenvalue.value)) /
                             problem.norm_at(eigenvalue.value);
    const double least_bound = first_order_error(problem, eigenvalue.value, left_norm, 0);
    if (eigenvalue.error_bound > std::max(resolution, 2 * least_bound) && cluster.spread < resolution &&
        eigenvalue.residual > 4 * epsilon) {
      take_ritz_values(problem, cluster, gap, eigenvalue);
    }
    const double doubt = std::max(resolution, eigenvalue.error_bound);
    if (region.distance(eigenvalue.value) > doubt) {
      continue;
    }
    eigenvalue.on_edge = is_on_edge(region, eigenvalue.value, doubt, problem.traits().real_spectrum);
    eigenvalues.push_back(std::move(eigenvalue));
  }
  return eigenvalues;
}

}  // namespace rim
