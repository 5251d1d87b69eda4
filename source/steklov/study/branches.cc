#include "steklov/study/branches.h"

#include <tbb/parallel_for.h>

#include "rim/support/linear_algebra.h"
#include "steklov/refinement/estimates/matching.h"

namespace steklov {
namespace {

RealMatrix places_of(const Trace& trace) {
  const auto count = static_cast<Index>(trace.points.size());
  const Eigen::VectorXd weights = Eigen::Map<const Eigen::VectorXd>(trace.weights.data(), count);
  RealMatrix points = Eigen::Map<const RealMatrix>(trace.points[0].data(), 3, count);
  points.colwise() -= Eigen::Vector3d(points * weights / weights.sum());
  RealMatrix places(6, count);
  places << points / std::sqrt(points.colwise().squaredNorm().dot(weights) / weights.sum()),
      0.05 * Eigen::Map<const RealMatrix>(trace.normals[0].data(), 3, count);
  return places;
}

/// Carries traces to other sample points, by nearest neighbours: the mesh may change along a sweep.
Matrix carried(const Matrix& traces, const RealMatrix& from, const RealMatrix& to) {
  if (from.cols() == to.cols() && from.isApprox(to)) {
    return traces;
  }
  Matrix result(to.cols(), traces.cols());
  tbb::parallel_for(Index{0}, traces.cols() > 0 ? to.cols() : 0, [&](Index i) {
    Index nearest = 0;
    (from.colwise() - to.col(i)).colwise().squaredNorm().minCoeff(&nearest);
    result.row(i) = traces.row(nearest);
  });
  return result;
}

}  // namespace

void Branches::follow(const Trace& trace, unsigned components, std::vector<ReportedEigenvalue>& rows) {
  const RealMatrix new_places = places_of(trace);
  const Eigen::VectorXd roots =
      Eigen::VectorXd::Map(trace.weights.data(), new_places.cols()).cwiseSqrt().replicate(components, 1);
  const Matrix functions = Matrix::Map(trace.values.data(), roots.size(), trace.values.cols() / components);
  if (traces.rows() != components * places.cols()) {  // the dimension is swept
    traces.resize(0, 0);
  }
  Matrix known =
      carried(Matrix::Map(traces.data(), places.cols(), components * traces.cols()), places, new_places);
  known.resize(roots.size(), traces.cols());
  known = roots.asDiagonal() * known;
  known.colwise().normalize();

  // A branch fits an eigenvalue as far as its trace lies in the eigenspace.
  std::vector<Matrix> spaces;
  RealMatrix costs(functions.cols(), known.cols());
  Index first = 0;
  for (const ReportedEigenvalue& row : rows) {
    Matrix& space = spaces.emplace_back(roots.asDiagonal() * functions.middleCols(first, row.multiplicity));
    rim::orthonormalize(space);
    costs.middleRows(first, row.multiplicity).rowwise() =
        -rim::product(space, known, rim::Form::adjoint).colwise().squaredNorm();
    first += row.multiplicity;
  }
  constexpr double least_overlap = 0.3;
  const std::vector<int> partners = match(costs, Eigen::VectorXd::Constant(costs.rows(), -least_overlap),
                                          Eigen::VectorXd::Zero(costs.cols()));

  auto partner = partners.begin();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::vector<int> branches(partner, partner + rows[i].multiplicity);
    partner += rows[i].multiplicity;
    std::sort(branches.begin(), branches.end(), std::greater<>());  // known ones first
    // Within a multiple eigenspace each branch keeps the direction nearest to its old one.
    Matrix directions = Matrix::Identity(spaces[i].cols(), spaces[i].cols());
    for (Index j = 0; j < directions.cols() && branches[j] != unmatched; ++j) {
      directions.col(j) = rim::product(spaces[i], known.col(branches[j]), rim::Form::adjoint);
    }
    rim::orthonormalize(directions);
    rows[i].branches.clear();
    for (Index j = 0; j < directions.cols(); ++j) {
      const Index column = branches[j] == unmatched ? known.cols() : branches[j];
      known.conservativeResize(Eigen::NoChange, std::max(known.cols(), column + 1));
      known.col(column) = rim::product(spaces[i], directions.col(j));
      rows[i].branches.push_back(column + 1);
    }
    std::sort(rows[i].branches.begin(), rows[i].branches.end());
  }
  places = new_places;
  traces = roots.cwiseInverse().asDiagonal() * known;
}

std::vector<std::size_t> find_poles(const std::vector<std::optional<Complex>>& values) {
  const auto opposes = [](Complex a, Complex b) { return (a * std::conj(b)).real() < 0; };
  std::vector<std::size_t> poles;
  for (std::size_t i = 0; i + 1 < values.size(); ++i) {
    if (!values[i] || !values[i + 1] || !opposes(*values[i], *values[i + 1])) {
      continue;
    }
    // Through a zero the jump goes the way of the steps beside it; through a pole it goes against them.
    const Complex jump = *values[i + 1] - *values[i];
    std::vector<Complex> steps;
    if (i > 0 && values[i - 1]) {
      steps.push_back(*values[i] - *values[i - 1]);
    }
    if (i + 2 < values.size() && values[i + 2]) {
      steps.push_back(*values[i + 2] - *values[i + 1]);
    }
    if (!steps.empty() &&
        std::all_of(steps.begin(), steps.end(), [&](Complex step) { return opposes(step, jump); })) {
      poles.push_back(i);
    }
  }
  return poles;
}

}  // namespace steklov
