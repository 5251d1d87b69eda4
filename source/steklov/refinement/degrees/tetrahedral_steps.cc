#include "steklov/refinement/degrees/tetrahedral_steps.h"

#include <numeric>

#include "steklov/base/text.h"
#include "steklov/refinement/degrees/ridge_errors.h"
#include "steklov/spectrum/cost.h"

namespace steklov {
namespace {

/// The fewest cells that hold this share of the error are split (Dörfler).
constexpr double marked_share = 0.8;

std::vector<Change> worst_cells(const Assessment& assessment, const std::vector<double>& indicators) {
  std::vector<std::size_t> order(indicators.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return indicators[a] > indicators[b]; });
  const double sum = std::accumulate(indicators.begin(), indicators.end(), 0.0);
  std::vector<Change> changes(indicators.size(),
                              sum > 0 || !assessment.is_resolved ? Change::keep : Change::split);
  double missing = marked_share * sum;
  for (auto cell = order.begin(); cell != order.end() && missing > 0; ++cell) {
    changes[*cell] = Change::split;
    missing -= indicators[*cell];
  }
  for (const std::size_t cell : assessment.coarse_cells) {
    changes[cell] = Change::split;
  }
  return changes;
}

}  // namespace

TetrahedralSteps::TetrahedralSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                                   const Refinement& refinement)
    : DegreeSteps(mesh, problem, options, refinement),
      greatest_degree_(std::max({refinement.greatest_degree(3), mesh.max_degree(), 2U})) {
  // A coarse mesh gains about a digit with each degree. To start too low costs nothing but an estimate, since
  // the lower degrees are solved in any case.
  const double digits = -std::log10(refinement.accuracy.nominal() / options.search.unit);
  const unsigned least = std::max(mesh.max_degree(), 2U);
  constexpr double quick_unknowns = 6e4;
  mesh.set_degree(std::clamp(static_cast<unsigned>(std::clamp(digits, 3.0, 4.0)), least, greatest_degree_));
  while (mesh.max_degree() > least && ProblemSize(mesh, problem, 0, 0).unknowns > quick_unknowns) {
    mesh.set_degree(mesh.max_degree() - 1);
  }
}

Obstacle TetrahedralSteps::forecast_beyond_limits(const Assessment& assessment) const {
  ProblemSize size(mesh_, problem_, 0, 0);
  constexpr double worth_trying = 3e4;  // a few seconds
  if (!is_confirmed() || !assessment.is_resolved || mesh_.max_degree() < 4 || size.unknowns < worth_trying) {
    return std::nullopt;
  }
  // The error falls like N^(−β/3) with the degree. With layers it falls quicker than any power, and like
  // N^(−2) in the range that memory allows.
  const double order = std::max(observed_rate() / 3, 2.0);
  const double growth = std::pow(assessment.largest_error / refinement_.accuracy.nominal(), 1 / order);
  size.unknowns *= growth;
  size.cells *= growth;
  size.boundary_unknowns *= std::pow(growth, 2.0 / 3);
  SolveOptions options = options_;
  options.eigenfunctions = true;
  const std::optional<std::string> of_memory = memory_objection(size, options);
  if (!of_memory && size.unknowns <= refinement_.max_unknowns) {
    return std::nullopt;
  }
  if (assessment.rough.error > refinement_.accuracy.nominal()) {
    return assessment.rough.description;
  }
  // Nested dissection takes N² operations in space.
  const double minutes = std::ceil(assessment.solution.seconds.total * growth * growth / 60);
  return text("by the forecast a solve would take ", minutes, " min, and ",
              of_memory.value_or(text("about ", std::setprecision(2), size.unknowns,
                                      " unknowns would pass the limit of ", refinement_.max_unknowns)));
}

Obstacle TetrahedralSteps::refine(const Assessment& assessment, const std::vector<double>& indicators) {
  if (Obstacle obstacle = limit_of_rounding(assessment)) {
    return obstacle;
  }
  if (Obstacle obstacle = forecast_beyond_limits(assessment)) {
    return obstacle;
  }
  const unsigned degree = mesh_.max_degree();
  const double excess = assessment.largest_error / refinement_.accuracy.nominal();
  // Each way is judged by the power of the unknowns with which it makes the error fall, as far as that is
  // needed.
  const auto order_of = [excess](double error_left, double growth) {
    constexpr double restart = 1.3;  // on a new mesh the lower degrees must be solved again
    return -std::log(std::max(error_left, 0.7 / excess)) / std::log(restart * growth);
  };
  const std::vector<Change> changes = worst_cells(assessment, indicators);
  constexpr double pieces = 20;  // that a marked cell adds, with its neighbours'
  const double marked = static_cast<double>(std::count(changes.begin(), changes.end(), Change::split));
  const double whole = std::accumulate(indicators.begin(), indicators.end(), 0.0);
  const double singular = whole > 0 ? sum_at_ridges(surveyed_cells(), indicators) / whole : 0;
  const double halved =
      singular * std::exp2(-2 * exponent()) +
      (1 - singular) * std::exp2(-2 * std::clamp<double>(exponent(), strong_exponent, degree));
  const double by_bisection =
      order_of(1 - marked_share + marked_share * halved,
               1 + std::min(7.0, pieces * marked / static_cast<double>(changes.size())));
  const GradingForecast layers =
      forecast_grading(surveyed_cells(), indicators, std::clamp(0.3 / excess, 0.05, 0.3));
  const double by_layers = assessment.is_resolved ? order_of(layers.error_left, layers.growth) : 0;
  // The rate shows from degree 4 on, since degree 1 has flat faces. On a new mesh the last one's is the
  // guess.
  const double by_degree = degree < 4 ? std::max(observed_rate(), 8.0) / 3 : observed_rate() / 3;
  // If even the greatest degree will not tame the ridges, their layers are cheapest now.
  const bool needs_layers =
      degree >= 4 && by_layers > by_bisection &&
      singular * excess * std::pow((degree - 0.5) / (greatest_degree_ - 0.5), 4 * exponent()) > 0.5;
  if (degree < greatest_degree_ && !needs_layers && by_degree > std::max(by_bisection, by_layers)) {
    mesh_.set_degree(degree + 1);
    return std::nullopt;
  }
  if (by_layers > by_bisection) {
    grade_tetrahedra(layers.grading, mesh_);
  } else {
    mesh_.refine(changes);
  }
  note_new_mesh();
  return std::nullopt;
}

}  // namespace steklov
