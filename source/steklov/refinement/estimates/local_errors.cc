#include "steklov/refinement/estimates/local_errors.h"

#include <rim/support/linear_algebra.h>
#include <tbb/parallel_for.h>

#include "steklov/discretization/cell_table.h"
#include "steklov/discretization/elements/tensor_product.h"
#include "steklov/equation/forms/cell_forms.h"
#include "steklov/equation/forms/exterior_term.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/spectrum/normalization.h"
#include "steklov/spectrum/orders.h"

namespace steklov {
namespace {

/// The eigenspaces of a batch, as blocks of columns.
struct Eigenspaces {
  struct Block {
    Index pairs() const { return size * (size + 1) / 2; }

    Index entry;
    Index first;
    Index size;
    Index first_pair;
    Complex value;
    /// From a sum of energies over the block's columns to an eigenvalue's error.
    double weight;
  };

  Eigenspaces(const Solution& solution, const EigenfunctionBatch& batch)
      : space(solution.space), batch(batch) {
    Index first = 0;
    for (std::size_t entry = batch.first; entry < batch.last; ++entry) {
      const rim::Eigenvalue& eigenvalue = solution.spectrum.eigenvalues[entry];
      const Index size = eigenvalue.multiplicity;
      // The columns are orthonormal, so the scaling is 1 unless the problem is far from normal. Copies that
      // have not parted have equal errors.
      blocks.push_back({static_cast<Index>(entry), first, size, static_cast<Index>(pairs.size()),
                        eigenvalue.value, dual_scaling(solution, entry).norm() / std::pow(size, 1.5)});
      for (Index j = 0; j < size; ++j) {  // the forms are symmetric
        for (Index i = 0; i <= j; ++i) {
          pairs.emplace_back(first + i, first + j);
        }
      }
      first += size;
    }
  }

  /// All functions on a cell.
  CellFunctions gather(std::size_t cell) const {
    Matrix nodal = space.table().nodal_values(cell, batch.functions);
    if (const Basis& basis = space.table().element(cell).basis; basis.is_simplex) {
      nodal = simplex_to_cube(basis.dimension, basis.degree) * nodal;
    }
    CellFunctions u{space.degree(cell), nodal.row(0), nodal.transpose()};
    u.offsets.colwise() -= u.first;
    return u;
  }

  const Space& space;
  const EigenfunctionBatch& batch;
  std::vector<Block> blocks;
  Pairs pairs;
};

struct Tail {
  double energy;
  double decay;
};

/// What follows the last terms of a series of energies.
Tail extrapolate(const Eigen::RowVectorXd& terms, unsigned degree, double exponent) {
  // The next term is never taken for less than this share of the last: a slower part may be about to show.
  constexpr double quickest_trusted = 0.1;
  const double slowest = degree / (degree + 1.0);
  const Index count = terms.size();
  // Terms go in pairs, since a symmetric function lacks every other one.
  const double ratio =
      count == 4 ? std::sqrt(terms.tail(2).sum() / terms.head(2).sum()) : terms[count - 1] / terms[count - 2];
  const double decay = ratio < slowest ? ratio : slowest;
  const double last = std::max(terms[count - 1], decay * terms[count - 2]);
  const double trusted = std::max(decay, quickest_trusted);
  // Terms that fall this slowly may belong to a singularity that no ridge accounts for.
  constexpr double slow = 0.35;
  const double apparent =
      decay > slow ? std::max(0.5, (-std::log(decay) * (degree - 1.5) - 1) / 4) : exponent;
  // The sum of a tail p^(−4α−1) is p/4α times its last term. But the last terms of a Galerkin solution are
  // too small, by a factor that grows like p: measured at re-entrant corners and checkerboards, up to
  // degree 18.
  const double algebraic =
      std::max(1.5, 0.35 * degree) * degree / (4 * (std::isfinite(exponent) ? exponent : apparent));
  return {last * std::max(trusted / (1 - trusted), algebraic), decay};
}

/// How much larger the moduli are in the stiffest neighbour. A large cell also limits its small neighbours on
/// their common face.
std::vector<double> contrasts(const std::vector<CellSurvey>& cells, const Problem& problem) {
  std::vector<double> factors(cells.size(), 1);
  if (!moduli_may_vary(problem)) {
    return factors;
  }
  std::vector<double> sizes;
  sizes.reserve(cells.size());
  for (const CellSurvey& cell : cells) {
    constexpr double middle =
        0.5 + 1e-7;  // not quite, since a formula such as sin(r)/r may have no value there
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

void set_rough_errors(const CellSurvey& cell, const CellForms& forms, const Eigenspaces& spaces, Index row,
                      RealMatrix& errors) {
  if (cell.roughness.largest() == 0) {
    return;
  }
  for (const Eigenspaces::Block& block : spaces.blocks) {
    const auto sum = [&](const Eigen::VectorXd& squares) {
      return squares.segment(block.first, block.size).sum();
    };
    errors(row, block.entry) =
        block.weight * cell.roughness.error(sum(forms.value_squares), sum(forms.gradient_squares),
                                            std::abs(block.value) * sum(forms.trace_squares),
                                            sum(forms.robin_squares));
  }
}

/// The forms on all cells, summed later in a fixed order.
struct Sums {
  Matrix a;
  Matrix b;
  RealMatrix magnitudes;
};

void estimate_cell(const CellSurvey& survey, const Problem& problem, const Eigenspaces& spaces, Index cell,
                   double contrast, LocalErrors& errors, Sums& sums) {
  const CellTable& table = spaces.space.table();
  const Element& element = table.element(cell);
  const unsigned degree = element.basis.degree;
  const CellFunctions u = spaces.gather(cell);
  // On a straight cell with constant coefficients the quadrature's error is within that of the series.
  const bool is_plain = survey.shape.map.degree == 1 && !problem.boundary.weight &&
                        table.robin_faces.count(cell) == 0 && is_constant_in(problem, survey.shape.material);
  const CellForms fine(problem, survey.shape, survey.shape.map, degree + 1 + (is_plain ? 1 : finer_by), u,
                       spaces.pairs);
  const CellForms used = is_plain ? fine
                                  : CellForms(problem, survey.shape,
                                              {element.geometry_basis.degree, table.nodes(cell).transpose()},
                                              degree + 1, u, spaces.pairs);
  sums.a.col(cell) = fine.a;
  sums.b.col(cell) = fine.b;
  sums.magnitudes.col(cell) = fine.magnitudes;
  set_rough_errors(survey, fine, spaces, cell, errors.rough);

  std::array<RealMatrix, 3> terms;
  for (unsigned d = 0; d < table.dimension; ++d) {
    terms[d] = legendre_tail(table.dimension, degree, u.offsets, d);
    for (Index row = 0; row < terms[d].rows(); ++row) {
      terms[d].row(row) *= fine.stiffness(row % table.components, d);
    }
  }
  // The sum of the tails may be as low as 0.27 of the error; the benchmark random_problems measures that.
  constexpr double safety = 4;
  const double exponent = least_exponent(survey.ridges);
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

CellSurvey CellSurvey::child(unsigned number) const {
  CellSurvey half{shape, {}, roughness};
  half.shape.diameter /= 2;
  for (unsigned d = 0; d < shape.map.dimension(); ++d) {
    half.shape.faces[2 * d + 1 - (number >> d) % 2] = FaceKind::interior;
  }
  std::copy_if(ridges.begin(), ridges.end(), std::back_inserter(half.ridges),
               [&](const Ridge& ridge) { return ridge.touches(number); });
  return half;
}

LocalEstimator::LocalEstimator(const std::vector<CellSurvey>& cells, const Problem& problem, double unit)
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

RealMatrix rough_errors(const std::vector<CellSurvey>& cells, const Problem& problem,
                        const Solution& solution) {
  RealMatrix errors =
      RealMatrix::Zero(static_cast<Index>(cells.size()), static_cast<Index>(solution.eigenfunctions.size()));
  for_each_batch(solution, [&](const EigenfunctionBatch& batch) {
    const Eigenspaces spaces(solution, batch);
    const Problem own = problem_of_entry(solution, problem, batch.first);
    for (Index cell = 0; cell < errors.rows(); ++cell) {
      if (const CellSurvey& survey = cells[cell]; survey.roughness.largest() > 0) {
        const unsigned degree = solution.space.degree(cell);
        const CellForms forms(own, survey.shape, survey.shape.map, degree + 1, spaces.gather(cell),
                              spaces.pairs);
        set_rough_errors(survey, forms, spaces, cell, errors);
      }
    }
  });
  return errors;
}

void note_rough_cells(const RealMatrix& errors, const Problem& problem, const std::vector<CellSurvey>& cells,
                      Assessment& assessment) {
  const Team& team = assessment.solution.space.table().team;
  Assessment::RoughCells& rough = assessment.rough;
  for (Index i = 0; i < errors.cols(); ++i) {
    rough.error = std::max(rough.error, team.sum(errors.col(i).sum()));
  }
  rough.description =
      "a formula has a jump or a narrow feature that the mesh does not follow; use Geometry/Inclusions";
  double worst = 0;
  for (Index cell = 0; cell < errors.rows() && errors.cols() > 0; ++cell) {
    const double error = errors.row(cell).maxCoeff();
    if (error > 0) {
      rough.cells.push_back(cell);
    }
    if (error > worst) {
      worst = error;
      const CellSurvey& survey = cells[cell];
      rough.is_jump = survey.roughness.is_jump;
      rough.description = describe(survey.roughness, problem, survey.shape);
    }
  }
  rough.is_jump = team.any(rough.is_jump);
}

}  // namespace steklov
