#include "steklov/refinement/estimates/local_errors.h"

#include <tbb/parallel_for.h>

#include "rim/support/linear_algebra.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/discretization/elements/tensor_product.h"
#include "steklov/equation/forms/cell_forms.h"
#include "steklov/equation/forms/exterior_term.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/refinement/estimates/series_tail.h"
#include "steklov/spectrum/orders.h"

namespace steklov {
namespace {

/// How much larger the moduli are in the stiffest neighbour. A large cell also limits its small neighbours on
/// their common face.
std::vector<double> contrasts(const std::vector<CellFacts>& cells, const Problem& problem) {
  std::vector<double> factors(cells.size(), 1);
  if (!moduli_may_vary(problem)) {
    return factors;
  }
  std::vector<double> sizes;
  sizes.reserve(cells.size());
  for (const CellFacts& cell : cells) {
    // Not quite the middle, since a formula such as sin(r)/r may have no value there.
    constexpr double middle = 0.5 + 1e-7;
    const CellShape& shape = cell.shape;
    sizes.push_back(std::abs(
        principal_part(problem, shape.map({middle, middle, middle}), shape.material, shape.map.dimension())
            .trace()));
  }
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    for (const int other : cells[cell].shape.neighbours) {
      if (other != CellShape::none) {
        factors[cell] = std::max(factors[cell], sizes[other] / sizes[cell]);
        factors[other] = std::max(factors[other], sizes[cell] / sizes[other]);
      }
    }
  }
  return factors;
}

/// The forms on all cells, summed later in a fixed order.
struct Sums {
  Matrix a;
  Matrix b;
  RealMatrix magnitudes;
};

void estimate_cell(const CellFacts& facts, const Problem& problem, const Eigenspaces& spaces, Index cell,
                   double contrast, LocalErrors& errors, Sums& sums) {
  const CellTable& table = spaces.space.table();
  const Element& element = table.element(cell);
  const unsigned degree = element.basis.degree;
  const CellFunctions u = spaces.gather(cell);
  // On a straight cell with constant coefficients the quadrature's error is within that of the series.
  const bool is_plain = facts.shape.map.degree == 1 && !problem.boundary.weight &&
                        table.robin_faces.count(cell) == 0 && is_constant_in(problem, facts.shape.material);
  const CellForms fine(problem, facts.shape, facts.shape.map, degree + 1 + (is_plain ? 1 : finer_by), u,
                       spaces.pairs);
  const CellForms used = is_plain ? fine
                                  : CellForms(problem, facts.shape,
                                              {element.geometry_basis.degree, table.nodes(cell).transpose()},
                                              degree + 1, u, spaces.pairs);
  sums.a.col(cell) = fine.a;
  sums.b.col(cell) = fine.b;
  sums.magnitudes.col(cell) = fine.magnitudes;
  set_rough_errors(facts, fine, spaces, cell, errors.rough);

  std::array<RealMatrix, 3> terms;
  for (unsigned d = 0; d < table.dimension; ++d) {
    terms[d] = legendre_tail(table.dimension, degree, u.offsets, d);
    for (Index row = 0; row < terms[d].rows(); ++row) {
      terms[d].row(row) *= fine.stiffness(row % table.components, d);
    }
  }
  // The sum of the tails may be as low as 0.27 of the error; the benchmark random_problems measures that.
  constexpr double safety = 4;
  const double exponent = least_exponent(facts.singularities);
  for (const Eigenspaces::Block& block : spaces.blocks) {
    double energy = 0;
    double next_energy = 0;
    for (unsigned d = 0; d < table.dimension; ++d) {
      const Tail tail = extrapolate(
          terms[d].middleRows(table.components * block.first, table.components * block.size).colwise().sum(),
          degree, exponent);
      energy += tail.energy;
      next_energy += tail.energy * tail.decay;
    }
    const auto change = [&](const Vector CellForms::*form) {
      return (fine.*form - used.*form).segment(block.first_pair, block.pairs());
    };
    // Below the rounding of the forms a change says nothing.
    const double noise = 32 * rim::epsilon *
                         (fine.magnitudes.segment(block.first, block.size).sum() +
                          std::abs(block.value) * fine.b.segment(block.first_pair, block.pairs()).norm());
    const double correction =
        std::max(0.0, (change(&CellForms::a) + block.value * change(&CellForms::b)).norm() - noise);
    // The finer rule leaves less than half of what it has corrected, even of a rough integrand.
    errors.smooth(cell, block.entry) =
        block.weight * (safety * contrast * energy + 0.5 * std::sqrt(block.size) * correction);
    errors.decay(cell, block.entry) = energy > 0 ? next_energy / energy : 0;
  }
}

/// The eigenvector's algebraic error enters the quotient to second order.
double algebraic_error(const std::vector<rim::Eigenvalue>& eigenvalues, const rim::Eigenvalue& own,
                       double unit) {
  const double size = std::max(unit, std::abs(own.value));
  const double first_order = own.condition * own.residual * size;
  double gap = size;
  for (const rim::Eigenvalue& other : eigenvalues) {
    if (&other != &own && other.block == own.block) {
      gap = std::min(gap, std::abs(other.value - own.value));
    }
  }
  return std::min(own.error_bound, first_order * std::min(1.0, first_order / gap));
}

}  // namespace

LocalEstimator::LocalEstimator(const std::vector<CellFacts>& cells, const Problem& problem, double unit)
    : cells_(cells), problem_(problem), unit_(unit), contrasts_(contrasts(cells, problem)) {
  errors_.smooth = errors_.decay = errors_.rough = RealMatrix(cells.size(), 0);
}

void LocalEstimator::add(const Solution& solution, const EigenfunctionBatch& batch) {
  const auto rows = static_cast<Index>(cells_.size());
  if (batch.first == 0) {
    errors_.rounding.resize(static_cast<Index>(solution.spectrum.eigenvalues.size()));
    errors_.smooth = errors_.decay = errors_.rough = RealMatrix::Zero(rows, errors_.rounding.size());
  }
  const Eigenspaces spaces(solution, batch);
  const auto pairs = static_cast<Index>(spaces.pairs.size());
  Sums sums{Matrix(pairs, rows), Matrix(pairs, rows), RealMatrix(batch.functions.cols(), rows)};
  const Problem problem = problem_of_entry(solution, problem_, batch.first);
  tbb::parallel_for(Index{0}, rows, [&](Index cell) {
    estimate_cell(cells_[cell], problem, spaces, cell, contrasts_[cell], errors_, sums);
  });
  const CellTable& table = solution.space.table();
  const Matrix beyond = exterior_term(table, problem)->form(table, batch.functions);
  for (Index pair = 0; pair < pairs; ++pair) {
    sums.a(pair, 0) += beyond(spaces.pairs[pair].first, spaces.pairs[pair].second);
  }
  sums.magnitudes.col(0) += beyond.diagonal().cwiseAbs();
  for (const Eigenspaces::Block& block : spaces.blocks) {
    const auto total = [&](const Matrix& by_cell) {
      Matrix form(block.size, block.size);
      for (Index pair = block.first_pair; pair < block.first_pair + block.pairs(); ++pair) {
        const Index row = spaces.pairs[pair].first - block.first;
        const Index column = spaces.pairs[pair].second - block.first;
        form(row, column) = form(column, row) =
            Complex(by_cell.row(pair).cast<std::complex<long double>>().sum());
      }
      return form;
    };
    pencils_.push_back({total(sums.a), total(sums.b)});
    // Three times the rounding error that the quotient shows on a disk, against Bessel functions.
    constexpr double rounding_units = 16;
    errors_.rounding[block.entry] =
        rounding_units * rim::epsilon * block.weight *
            (sums.magnitudes.middleRows(block.first, block.size).sum() + std::abs(block.value) * block.size) +
        algebraic_error(solution.spectrum.eigenvalues, solution.spectrum.eigenvalues[block.entry], unit_);
  }
}

LocalErrors LocalEstimator::take_ritz_values(const MergingDistance& resolution, Solution& solution) const {
  std::vector<Index> origins;
  std::vector<double> spreads;
  for (const RitzOrigin& origin : adopt_ritz_pairs(pencils_, resolution, solution)) {
    origins.push_back(origin.entry);
    spreads.push_back(origin.spread);
  }
  return {
      errors_.smooth(Eigen::all, origins), errors_.decay(Eigen::all, origins),
      errors_.rough(Eigen::all, origins),
      errors_.rounding(origins) + Eigen::VectorXd::Map(spreads.data(), static_cast<Index>(spreads.size()))};
}

}  // namespace steklov
