#include "steklov/refinement/estimates/cell_analysis.h"

#include <set>

#include "steklov/mesh/communicators.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/refinement/estimates/shape_errors.h"
#include "steklov/refinement/estimates/wanted.h"

namespace steklov {
namespace {

void add_rough_errors(const std::vector<CellFacts>& cells, const Problem& problem,
                      const Communicator& communicator, const Accuracy& accuracy, Assessment& result) {
  // A rule of few points misses more than the finer one, for which the errors are stated.
  RealMatrix errors = rough_errors(cells, problem, result.solution);
  for (Index cell = 0; cell < errors.rows(); ++cell) {
    errors.row(cell) *= std::max(1.0, 8.0 / (result.solution.space.degree(cell) + 1));
  }
  std::vector<Index> wanted;
  for (Index i = 0; i < errors.cols(); ++i) {
    result.errors[i] += communicator.sum(errors.col(i).sum());
    if (may_be_wanted(result, i)) {
      wanted.push_back(i);
    }
  }
  errors *= accuracy.weights(result).asDiagonal();
  for (Index cell = 0; cell < errors.rows(); ++cell) {
    result.dual_weighted_indicators[cell] += errors(cell, wanted).sum();
  }
  note_rough_cells(errors(Eigen::all, wanted), problem, cells, result);
}

}  // namespace

std::vector<CellFacts> CellAnalyzer::operator()(const Mesh& mesh, SingularitySearch wanted) {
  constexpr unsigned smooth_degree = 7;  // its tangents agree from cell to cell
  std::vector<CellShape> shapes =
      cell_shapes(mesh, problem_.boundary, wanted == SingularitySearch::exact ? smooth_degree : 3);
  std::vector<std::vector<Singularity>> singularities =
      wanted == SingularitySearch::none ? std::vector<std::vector<Singularity>>(shapes.size())
                                        : find_singularities(shapes, problem_);
  const auto key_of = [](const CellShape& shape) {
    return std::pair(shape.map({0.5, 0.5, 0.5}), shape.diameter);
  };
  std::vector<CellFacts> cells;
  cells.reserve(mesh.n_cells());
  std::vector<std::size_t> unknown;
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell) {
    const auto known = known_.empty() ? known_.end() : known_.find(key_of(shapes[cell]));
    if (known == known_.end()) {
      unknown.push_back(cell);
    }
    cells.push_back({std::move(shapes[cell]), std::move(singularities[cell]),
                     known == known_.end() ? Roughness() : known->second});
  }
  const std::vector<Roughness> found = find_roughness(
      mesh, problem_, unknown, [&](std::size_t cell) -> const CellShape& { return cells[cell].shape; });
  for (std::size_t i = 0; i < unknown.size(); ++i) {
    if (found[i].largest() > 0) {
      cells[unknown[i]].roughness = known_[key_of(cells[unknown[i]].shape)] = found[i];
    }
  }
  return cells;
}

double extent_of(const std::vector<CellFacts>& cells) {
  Eigen::RowVectorXd low = cells[0].shape.map.nodes.row(0);
  Eigen::RowVectorXd high = low;
  for (const CellFacts& cell : cells) {
    low = low.cwiseMin(cell.shape.map.nodes.colwise().minCoeff());
    high = high.cwiseMax(cell.shape.map.nodes.colwise().maxCoeff());
  }
  return (high - low).norm();
}

Eigen::VectorXd typical_rough_errors(const std::vector<CellFacts>& cells, const Problem& problem,
                                     double lambda_size, double modulus) {
  const double extent = extent_of(cells);
  const double rate = lambda_size / modulus + 1 / extent;
  return Eigen::VectorXd::NullaryExpr(static_cast<Index>(cells.size()), [&](Index cell) {
    const auto& [shape, singularities, roughness] = cells[cell];
    const double trace_square = std::pow(shape.diameter / extent, shape.map.dimension() - 1);
    const double square = trace_square * shape.diameter;
    return roughness.error(problem.wavenumber * problem.wavenumber * square, rate * rate * square,
                           modulus * rate * trace_square, trace_square);
  });
}

bool may_hide_eigenfunction(const CellFacts& cell, const Problem& problem, unsigned degree, double decay) {
  const Roughness& roughness = cell.roughness;
  if (roughness.largest() == 0) {
    return false;
  }
  const double modulus = rates_in(cell.shape, problem).modulus;
  const double rate = std::max(roughness.wavenumber(problem.wavenumber, modulus),
                               (decay * roughness.weight + roughness.robin) / modulus);
  // A peak holds an eigenfunction if it is about 1/rate wide. Cells of twice that width show it to the
  // quadrature. Along a jump they would be too many, and need only carry its waves.
  return rate * cell.shape.diameter > (roughness.is_jump ? 2.0 * degree - 0.5 : 2);
}

void check_resolution_of_features(const std::vector<CellFacts>& cells, const Problem& problem,
                                  Assessment& result) {
  const Space& space = result.solution.space;
  const double decay = std::max(0.0, -result.region.re_min);
  std::set<std::size_t> coarse(result.coarse_cells.begin(), result.coarse_cells.end());
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    if (may_hide_eigenfunction(cells[cell], problem, space.degree(cell), decay)) {
      coarse.insert(cell);
    }
  }
  result.coarse_cells.assign(coarse.begin(), coarse.end());
  result.is_resolved = !space.table().communicator.any(!coarse.empty());
}

void add_unseen_errors(const std::vector<CellFacts>& cells, const Mesh& mesh, const Problem& problem,
                       const Accuracy& accuracy, Assessment& result) {
  if (has_rough_cells(cells, communicator_of(mesh))) {
    add_rough_errors(cells, problem, communicator_of(mesh), accuracy, result);
  }
  Eigen::VectorXd::Map(result.errors.data(), static_cast<Index>(result.errors.size())) +=
      shape_errors(mesh, problem, result.solution);
}

double least_exponent(const std::vector<CellFacts>& cells, const Communicator& communicator) {
  double exponent = std::numeric_limits<double>::infinity();
  for (const CellFacts& cell : cells) {
    exponent = std::min(exponent, least_exponent(cell.singularities));
  }
  return -communicator.max(-exponent);
}

bool has_rough_cells(const std::vector<CellFacts>& cells, const Communicator& communicator) {
  return communicator.any(std::any_of(cells.begin(), cells.end(),
                                      [](const CellFacts& cell) { return cell.roughness.largest() > 0; }));
}

}  // namespace steklov
