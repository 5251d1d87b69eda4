#include "steklov/refinement/estimates/survey.h"

#include <numeric>

#include "steklov/mesh/team.h"
#include "steklov/refinement/estimates/wanted.h"

namespace steklov {
namespace {

void add_rough_errors(const std::vector<CellSurvey>& cells, const Problem& problem, const Team& team,
                      const Accuracy& accuracy, Assessment& result) {
  // A rule of few points misses more than the finer one, for which the errors are stated.
  RealMatrix errors = rough_errors(cells, problem, result.solution);
  for (Index cell = 0; cell < errors.rows(); ++cell) {
    errors.row(cell) *= std::max(1.0, 8.0 / (result.solution.space.degree(cell) + 1));
  }
  std::vector<Index> wanted;
  for (Index i = 0; i < errors.cols(); ++i) {
    result.errors[i] += team.sum(errors.col(i).sum());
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

std::vector<CellSurvey> survey_cells(const Mesh& mesh, const Problem& problem, Ridges wanted) {
  constexpr unsigned smooth_degree = 7;  // its tangents agree from cell to cell
  std::vector<CellShape> shapes =
      cell_shapes(mesh, problem.boundary, wanted == Ridges::exact ? smooth_degree : 3);
  std::vector<std::vector<Ridge>> ridges =
      wanted == Ridges::none ? std::vector<std::vector<Ridge>>(shapes.size()) : find_ridges(shapes, problem);
  std::vector<std::size_t> own(mesh.n_cells());
  std::iota(own.begin(), own.end(), 0);
  const std::vector<Roughness> roughness =
      find_roughness(mesh, problem, own, [&](std::size_t cell) -> const CellShape& { return shapes[cell]; });
  std::vector<CellSurvey> cells;
  cells.reserve(own.size());
  for (const std::size_t cell : own) {
    cells.push_back({std::move(shapes[cell]), std::move(ridges[cell]), roughness[cell]});
  }
  return cells;
}

void add_unseen_errors(const std::vector<CellSurvey>& cells, const Mesh& mesh, const Problem& problem,
                       const Accuracy& accuracy, Assessment& result) {
  if (has_rough_cells(cells, team_of(mesh))) {
    add_rough_errors(cells, problem, team_of(mesh), accuracy, result);
  }
  Eigen::VectorXd::Map(result.errors.data(), static_cast<Index>(result.errors.size())) +=
      shape_errors(mesh, problem, result.solution);
}

double least_exponent(const std::vector<CellSurvey>& cells, const Team& team) {
  double exponent = std::numeric_limits<double>::infinity();
  for (const CellSurvey& cell : cells) {
    exponent = std::min(exponent, least_exponent(cell.ridges));
  }
  return -team.max(-exponent);
}

bool has_rough_cells(const std::vector<CellSurvey>& cells, const Team& team) {
  return team.any(std::any_of(cells.begin(), cells.end(),
                              [](const CellSurvey& cell) { return cell.roughness.largest() > 0; }));
}

}  // namespace steklov
