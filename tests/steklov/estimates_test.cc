// The estimators and the forecasts, against separation of variables and the rates of approximation theory.
#include <deal.II/grid/grid_generator.h>
#include <gtest/gtest.h>
#include <steklov/refinement/assessment.h>
#include <steklov/refinement/tolerance.h>

#include <cmath>
#include <numeric>

#include "steklov/discretization/elements/basis.h"
#include "steklov/discretization/elements/tensor_product.h"
#include "steklov/equation/preparation.h"
#include "steklov/refinement/degrees/searches.h"
#include "steklov/refinement/estimates/cell_analysis.h"
#include "steklov/refinement/estimates/matching.h"
#include "steklov/refinement/loop.h"
#include "steklov/refinement/predicted/vertex_layers.h"
#include "steklov/spectrum/weyl.h"

namespace steklov {
namespace {

constexpr double no_singularity = std::numeric_limits<double>::infinity();

/// The unit square with a free surface on top, where λ = −mπ tanh mπ.
Mesh basin(unsigned degree, unsigned refinements) {
  Mesh mesh(2);
  dealii::GridGenerator::hyper_cube(mesh.triangulation<2>(), 0, 1, true);
  mesh.set_degree(degree);
  mesh.refine_globally(refinements);
  return mesh;
}

Problem sloshing() {
  return {0, constant_medium(1), {{"0", "1", "2"}, {}, {}}};
}

SolveOptions around_first_mode() {
  SolveOptions options;
  options.search.region = {-4, -2, 0, 0};
  return options;
}

double error_of_first_mode(const Solution& solution, std::size_t entry) {
  return std::abs(solution.spectrum.eigenvalues.at(entry).value + M_PI * std::tanh(M_PI));
}

TEST(Estimators, OneSolveBoundsTheErrorAndFindsItsCells) {
  for (const unsigned degree : {4U, 6U}) {
    const Mesh mesh = basin(degree, 1);
    const Problem problem = sloshing();
    const std::vector<CellFacts> cells = analyze_cells(mesh, problem);
    LocalEstimator estimator(cells, problem, 1);
    Solution solution = solve_and_visit(
        mesh, problem, around_first_mode(),
        [&](const Solution& so_far, const EigenfunctionBatch& batch) { estimator.add(so_far, batch); });
    const LocalErrors local =
        estimator.take_ritz_values([](const rim::Eigenvalue&) { return 1e-12; }, solution);
    const double error = error_of_first_mode(solution, 0);
    EXPECT_GT(local.smooth.sum(), error);
    // It sees the last two terms of each series, and so lags behind by two degrees at most.
    EXPECT_LT(local.smooth.sum(),
              error_of_first_mode(solve(basin(degree - 2, 1), problem, around_first_mode()), 0));
    // The energy of the mode fades like e^(2πy), and the first two cells are the lower ones.
    EXPECT_NEAR(std::log(local.smooth(2, 0) / local.smooth(0, 0)), M_PI, 0.7);
  }
}

TEST(Estimators, TheEnrichedSolveBoundsTheErrorAndItsSharesAddUpToIt) {
  for (const unsigned degree : {1U, 2U, 3U}) {
    const Assessment assessment =
        solve_and_assess(basin(degree, 3), sloshing(), around_first_mode(), Scrutiny::errors);
    ASSERT_EQ(assessment.reported.size(), 1);
    const double error = error_of_first_mode(assessment.solution, assessment.reported[0]);
    EXPECT_GT(assessment.largest_error, error);
    EXPECT_LT(assessment.largest_error, 3 * error);
    const std::vector<double>& shares = assessment.dual_weighted_indicators;
    EXPECT_NEAR(std::accumulate(shares.begin(), shares.end(), 0.0) / error, 1, 0.3);
  }
}

TEST(Estimators, TheLegendreTailOfACubicIsExact) {
  // u = x³ has u′ = 3x², whose last Legendre term on [0, 1] is P₂(2x − 1)/2, with the squared norm 1/20.
  const std::vector<Point> nodes = Basis{2, false, 3}.nodes();
  const Matrix u = Matrix::NullaryExpr(1, static_cast<Index>(nodes.size()),
                                       [&](Index i) { return std::pow(nodes[i][0], 3); });
  EXPECT_NEAR(legendre_tail(2, 3, u, 0)(0, 2), 1.0 / 20, 1e-14);
  EXPECT_NEAR(legendre_tail(2, 3, u, 0).sum(), 9.0 / 5, 1e-13);
  EXPECT_NEAR(legendre_tail(2, 3, u, 1).sum(), 0, 1e-20);
}

TEST(Estimators, MatchingTakesTheLeastSumAndNotTheNearestPair) {
  RealMatrix costs(3, 2);
  costs << 1, 2, 2, 9, 8, 8;
  EXPECT_EQ(match(costs, Eigen::Vector3d(5, 5, 1), Eigen::Vector2d(5, 5)), (std::vector{1, 0, unmatched}));
}

Forecast cell_with(double analytic, double singular, double exponent) {
  Forecast cell{2, 4, analytic, singular, 0.1, exponent};
  cell.halvings = 40;
  return cell;
}

TEST(Forecasts, FollowTheRatesOfTheory) {
  // C qᵖ where the solution is analytic, and C h^(2α) p^(−4α) at a corner.
  EXPECT_NEAR(cell_with(1, 0, no_singularity).at_degree(7).error(), 1e-3, 1e-15);
  EXPECT_NEAR(cell_with(1, 0, no_singularity).at_degree(2).error(), 100, 1e-10);
  const Forecast at_slit = cell_with(0, 1, 0.5);
  EXPECT_NEAR(at_slit.at_degree(8).error(), 0.25, 1e-15);
  EXPECT_NEAR(at_slit.child(0.5, true).error(), 0.5, 1e-15);
  EXPECT_NEAR(at_slit.least_error(), std::exp2(-40), 1e-25);
  EXPECT_EQ(at_slit.child(no_singularity, false).singular, 0);
}

TEST(Forecasts, GiveACornerTheLayersThatItsExponentNeeds) {
  std::vector<CellFacts> cells(2);
  cells[0].singularities = {{3, 0, 0.5, {7, 7}}};
  cells[1].singularities = {{3, 0, 1.5, {9, 9}}};
  std::vector forecasts{cell_with(0, 1, 0.5), cell_with(0, 1, 1.5)};
  // The errors go like the width and like its cube. The widths are 0.38, 0.1, 0.02, 0.003, 3e-4 and 3e-5.
  const std::map<Vertices, unsigned> expected{{{7}, 6}, {{9}, 3}};
  EXPECT_EQ(plan_vertex_layers(cells, forecasts, 3e-4).layers, expected);
  forecasts[0].halvings = 4;  // no cell below a sixteenth
  EXPECT_EQ(plan_vertex_layers(cells, forecasts, 3e-4).layers.at({7}), 2);
}

TEST(Forecasts, LeaveABorrowedTriangulationItsCoarseCells) {
  dealii::Triangulation<2> triangulation;
  dealii::GridGenerator::hyper_L(triangulation);
  Mesh borrowed(triangulation);
  Mesh owned(2);
  owned.triangulation<2>().copy_triangulation(triangulation);
  SolveOptions options;
  options.search.count = 3;
  const Problem problem{1, constant_medium(4), {}};
  const Outcome by_halving = solve_to_tolerance(borrowed, problem, options, {1e-7});
  const Outcome by_layers = solve_to_tolerance(owned, problem, options, {1e-7});
  EXPECT_EQ(triangulation.n_cells(0), 3);
  EXPECT_GT(owned.triangulation<2>().n_cells(0), 3);
  for (const std::size_t i : {0, 1, 2}) {
    EXPECT_LT(std::abs(by_layers.report.cycles.back().eigenvalues.at(i).value -
                       by_halving.report.cycles.back().eigenvalues.at(i).value),
              1e-7);
  }
}

TEST(Forecasts, SplitACellThatCannotCarryItsWaves) {
  Forecast cell = cell_with(0, 0, no_singularity);
  cell.phase = 0.5;
  EXPECT_FALSE(cell.splits(1, settled_waves));
  cell.phase = 2 * M_PI;  // two wavelengths to four nodes
  EXPECT_TRUE(cell.splits(1, settled_waves));
  cell.halvings = 0;
  EXPECT_FALSE(cell.splits(1, settled_waves));
}

TEST(Forecasts, RaiseTheDegreeOfSmoothCellsAndGradeTowardsACorner) {
  const PlanLimits limits{4, 12, 1e6, 1, 1, 1};
  const MeshPlan smooth = best_plan({cell_with(1e-4, 0, no_singularity)}, 2e-10, limits);
  EXPECT_LE(smooth.error, 2e-10);
  EXPECT_GT(smooth.degree, 4);
  EXPECT_LE(smooth.cells, 4);
  // Each layer adds three cells and halves the error, and the degree gains 9 at most.
  const MeshPlan graded = best_plan({cell_with(0, 1e-4, 0.5)}, 1e-10, limits);
  EXPECT_LE(graded.error, 1e-10);
  EXPECT_GE(graded.cells, 1 + 3 * std::log2(1e6 / 9));
  EXPECT_LE(graded.cells, 200);
  const MeshPlan cramped = best_plan({cell_with(0, 1e-4, 0.5)}, 1e-10, {4, 12, 300, 1, 1, 1});
  EXPECT_GT(cramped.error, 1e-10);
  EXPECT_LE(cramped.cells * cramped.degree * cramped.degree, 300);
}

TEST(Forecasts, ExpectAResonanceNoLaterThanItComes) {
  Mesh disk(2);
  dealii::GridGenerator::hyper_ball(disk.triangulation<2>());
  disk.set_degree(4);
  const auto is_below = [&](double k) {
    const Problem problem{k, constant_medium(4), {}};
    return is_below_resonance(space_for(disk, problem), problem);
  };
  EXPECT_TRUE(is_below(1.1));
  EXPECT_FALSE(is_below(1.21));  // J₀(2k) = 0 at k = 1.2024
  const auto is_below_with_walls = [](double k) {
    const Problem problem{k, constant_medium(4), sloshing().boundary};
    return is_below_resonance(space_for(basin(1, 0), problem), problem);
  };
  EXPECT_TRUE(is_below_with_walls(0.5));
  EXPECT_FALSE(is_below_with_walls(0.79));  // cos 2k = 0 at k = 0.785
}

TEST(Loop, StepsOnlyBetweenSolves) {
  std::string log;
  const auto run = [&](unsigned cycles, bool has_goal, const Verdict& third, const StopReason& of_step) {
    log.clear();
    return run_loop(
        cycles, has_goal, [&] { return (log += 's').size() == 5 ? third : Verdict(); },
        [&] {
          log += '-';
          return of_step;
        });
  };
  EXPECT_EQ(run(9, true, {true}, {}), std::nullopt);
  EXPECT_EQ(log, "s-s-s");
  EXPECT_EQ(run(3, true, {false, "rounding"}, {}), "rounding");
  EXPECT_EQ(run(2, true, {}, {}), "the limit of 2 cycles is reached");
  EXPECT_EQ(run(2, false, {}, {}), std::nullopt);
  EXPECT_EQ(log, "s-s");
  EXPECT_EQ(run(9, false, {}, "memory"), "memory");
  EXPECT_EQ(log, "s-");
}

TEST(Searches, AWindowShowsAValueThatComesInFarToItsRight) {
  const Problem problem = sloshing();
  SolveOptions options;
  options.search.count = 2;
  options.search.unit = 1;
  const Accuracy accuracy{1e-6};
  Searches searches(problem, options, accuracy);
  const Mesh mesh = basin(6, 1);
  const Copies all(searches.solve(mesh, false).spectrum, 1);
  // As if the solves so far had lacked the constant function.
  searches.narrow({all.values.begin() + 1, all.values.end()}, 1e-6);
  EXPECT_LT(std::abs(searches.solve(mesh, false).spectrum.eigenvalues.at(0).value), 1e-9);
}

}  // namespace
}  // namespace steklov
